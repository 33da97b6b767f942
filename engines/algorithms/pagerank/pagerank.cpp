#include "engines/algorithms/pagerank/pagerank.h"

#include "engines/algorithms/pagerank/power_iteration.h"

namespace varve::engines {
namespace {

/// Stopping earlier than this, an extrapolation's overshoot could still show.
constexpr double kExtrapolateTolerance = 1e-5;

/// Runs rounds until one changes the ranks by less than the tolerance.
template <class Share, class InArcs>
class Convergence {
 public:
  Convergence(PowerIteration<Share>& ranks, const InArcs& in, const PageRank& settings)
      : ranks_(ranks),
        in_(in),
        damping_(settings.damping),
        tolerance_(std::max(settings.tolerance, 1e-18)) {}

  /// Vertices that rank cannot leave, such as those with only a loop, slow the rounds down to the
  /// damping's own rate. Extrapolating removes that, and is given up where it does not pay.
  void run() {
    bool extrapolates = tolerance_ <= kExtrapolateTolerance;
    double to_beat = 2;
    for (double before = 2; step(); before = change_) {
      to_beat *= damping_;
      if (!extrapolates || before == 2 || change_ < before * damping_ * 0.9) continue;
      extrapolates = change_ < to_beat;
      if (!extrapolates) continue;
      const BigVector<double> earlier = ranks_.ranks();
      if (!step() || !step()) return;
      ranks_.extrapolate(earlier);
      to_beat = change_ * damping_;
      bound_ = 2 / (1 - damping_);
      if (!step()) return;
    }
  }

 private:
  /// Each round shrinks the change by the damping at least. What remains past that bound is noise.
  bool step() {
    change_ = ranks_.round(in_);
    bound_ *= damping_;
    return change_ >= tolerance_ && bound_ >= tolerance_;
  }

  PowerIteration<Share>& ranks_;
  const InArcs& in_;
  double damping_;
  double tolerance_;
  double change_ = 0;
  double bound_ = 2;
};

/// As NeighborSums, without its subtractions, which would leave noise where nothing flows in.
struct WeightedSums {
  const ArcView& in;
  std::span<const double> weights;

  template <class Share>
  void sum(const Share* shares, Slot from, Slot to, double* sums) const {
    for (Slot v = from; v < to; ++v) {
      double sum = 0;
      in.for_each_run(v, [&](detail::Arcs arcs) {
        if (weights.empty())
          sum += sum_shares(arcs, shares);
        else
          for (std::uint32_t i = 0; i < arcs.size; ++i)
            sum += weights[arcs.row(i)] * shares[arcs.targets[i]];
      });
      sums[v - from] = sum;
    }
  }
};

template <class Share, class InArcs>
BigVector<double> iterate(const GraphContext& context, const Ranking& ranking,
                          std::span<const double> weights, const InArcs& in, WarmStart* warm) {
  const PageRank& settings = ranking.settings;
  PowerIteration<Share> ranks(context.graph(), context.view().out, weights,
                              context.version().vertex_count, settings.damping);
  if (warm != nullptr && !warm->ranks.empty()) ranks.start_from(warm->ranks);
  if (settings.iterations) {
    for (unsigned i = 0; i < *settings.iterations; ++i) ranks.round(in);
  } else {
    Convergence(ranks, in, settings).run();
  }
  if (warm != nullptr) *warm = {{}, ranks.rounds(), ranks.base_rank()};
  if (!ranking.influence) return std::move(ranks).take_ranks();
  return std::move(ranks).take_influence(WeightedSums{context.view().in, weights});
}

}  // namespace

double total_weight(const ArcView& arcs, Slot v, std::span<const double> weights) {
  if (weights.empty()) return arcs.degree(v);
  double total = 0;
  arcs.for_each_run(v, [&](detail::Arcs run) {
    for (std::uint32_t i = 0; i < run.size; ++i) total += weights[run.row(i)];
  });
  return total;
}

BigVector<double> rank(GraphContext& context, const Ranking& ranking, WarmStart* warm) {
  if (context.version().vertex_count == 0) return {};
  const auto weights = ranking.weights(context);
  if (!weights.empty())
    return iterate<double>(context, ranking, weights, WeightedSums{context.view().in, weights},
                           warm);
  const NeighborSums in(context.view().in, context.view().slots);
  return ranking.needs_doubles() ? iterate<double>(context, ranking, {}, in, warm)
                                 : iterate<float>(context, ranking, {}, in, warm);
}

}  // namespace varve::engines
