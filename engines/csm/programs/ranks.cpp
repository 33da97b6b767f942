// PageRank and TunkRank are both x = base + d × (what comes along the edges in). Each replica sums
// its own edges, and sync carries the changes of those sums. PageRank's base follows the ranks'
// present total, so that a total that drifts under asynchrony need not be corrected, but only
// divided out.
#include <cmath>

#include "engines/csm/programs/built_in.h"
#include "varve/detail/csm_gas.h"

namespace varve::engines {
namespace {

struct RankState {
  double x = 1;
  double share = 0;   ///< Of x, for each unit of weight out. It is 0 for a sink.
  double local = 0;   ///< The sum over this replica's edges.
  double sent = 0;    ///< That, as the others know it.
  double remote = 0;  ///< The sum over theirs.
  double moved = 0;   ///< How far x has gone since the last round.
};

template <class EdgeState>
struct Ranks : csm::Program<RankState, double, double, csm::None, EdgeState> {
  enum Total : std::size_t { kAll, kSinks, kMoved };

  double damping = 0;
  double tolerance = 0;
  std::optional<unsigned> iterations = {};
  bool is_influence = false;

  bool starts_active(const RankState& /*state*/) const { return false; }
  bool gathers(const csm::Context& context) const { return context.all_are_active; }

  csm::Next apply(RankState& state, const typename Ranks::Input& input) const {
    const csm::Context& context = input.context;
    if (!context.all_are_active) return {};
    state.local = input.sum;
    // Before the first merge, it knows nothing of the other replicas' edges.
    if (!context.is_bulk_synchronous && context.round > 0) settle(state, context);
    return {.updated = input.is_master || state.local != state.sent};
  }

  double sync_switch(RankState& state) const {
    return state.local - std::exchange(state.sent, state.local);
  }
  double sync_commit(double own, double all) const { return all - own; }

  csm::Next merge_apply(RankState& state, double others, const csm::Context& context) const {
    state.remote += others;
    settle(state, context);
    return {};
  }

  void tally(RankState& state, bool is_master, csm::Totals& totals) const {
    // A mirror's move may be news that its master has yet to hear.
    totals[kMoved] += std::exchange(state.moved, 0);
    if (!is_master) return;
    totals[kAll] += state.x;
    totals[kSinks] += state.share == 0 ? state.x : 0;
  }

  bool keeps_all_active(const csm::Context& context) const {
    if (iterations) return context.round < *iterations;
    // News that is a round old halves the rate at which the error falls.
    const double bound = std::max(tolerance, 1e-14) / (context.is_bulk_synchronous ? 1 : 2);
    const double most_rounds = 100 + 8 * std::log(bound) / std::log(damping);
    return context.round < 2 || (context.totals[kMoved] > bound * context.totals[kAll] &&
                                 static_cast<double>(context.round) < most_rounds);
  }

  bool resumes(bool /*only_grew*/) const { return !iterations; }
  void resume(RankState& fresh, const RankState& last, const csm::Context& context) const {
    fresh.x = is_influence
                  ? last.x
                  : last.x * static_cast<double>(context.vertex_count) / context.totals[kAll];
  }

  Value value(const RankState& state, const csm::Context& context) const {
    return is_influence ? state.local + state.remote : state.x / context.totals[kAll];
  }

  void settle(RankState& state, const csm::Context& context) const {
    const double base =
        is_influence ? 1
                     : ((1 - damping) * context.totals[kAll] + damping * context.totals[kSinks]) /
                           static_cast<double>(context.vertex_count);
    const double x = base + damping * (state.local + state.remote);
    state.moved += std::abs(x - std::exchange(state.x, x));
  }

  static RankState with_weight_out(double weight) {
    return {.share = weight == 0 ? 0 : 1 / weight};
  }
};

/// Reading shares at random is most of the cost, so floats are worth having where they are precise
/// enough.
template <class Share>
struct EvenRanks : Ranks<csm::None> {
  Share show(const RankState& state) const { return static_cast<Share>(state.x * state.share); }
  RankState init(const csm::VertexView& vertex) const {
    return with_weight_out(static_cast<double>(vertex.degree()));
  }
  double gather(const RankState& /*own*/, csm::None /*edge*/, Share neighbor) const {
    return neighbor;
  }
};

struct WeightedRanks : Ranks<double> {
  std::string property;

  RankState init(const csm::VertexView& vertex) const {
    return with_weight_out(vertex.out_weight());
  }
  double init_edge(const csm::EdgeView& edge) const { return weight_of(edge, property, true); }
  double show(const RankState& state) const { return state.x * state.share; }
  double weight(double edge) const { return edge; }
  double gather(const RankState& /*own*/, double edge, double neighbor) const {
    return edge * neighbor;
  }
};

template <class Program>
std::unique_ptr<detail::CsmRunner> rank_runner(Program program) {
  program.needs_bulk_synchrony = program.iterations.has_value();
  program.merges_lone_vertices = true;
  return detail::make_runner(program);
}

std::unique_ptr<detail::CsmRunner> even_runner(const Ranks<csm::None>& settings) {
  const bool floats_do =
      settings.tolerance >= 1e-6 && !settings.iterations && !settings.is_influence;
  return floats_do ? rank_runner(EvenRanks<float>{settings})
                   : rank_runner(EvenRanks<double>{settings});
}

}  // namespace

std::unique_ptr<detail::CsmRunner> runner_of(const PageRank& settings) {
  const auto& [damping, tolerance, iterations, weight] = settings;
  return weight.empty() ? even_runner({{}, damping, tolerance, iterations})
                        : rank_runner(WeightedRanks{{{}, damping, tolerance, iterations}, weight});
}

std::unique_ptr<detail::CsmRunner> runner_of(const TunkRank& settings) {
  return even_runner({{}, settings.p, settings.tolerance, {}, true});
}

}  // namespace varve::engines
