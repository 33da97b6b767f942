// Ranks as masses that solve mass = 1 + damping × inflow. In that form a change upsets the equation
// only at its own ends, and pushing the residual on from there mends it (Zhang, Lofgren and Goel,
// KDD 2016). Where that spreads too far, the kernel's rounds start from the old masses. Both stop
// on the residual of this version alone, so no error builds up.
#include <cmath>
#include <deque>

#include "engines/algorithms/compute.h"
#include "engines/algorithms/pagerank/neighbor_sums.h"
#include "engines/algorithms/pagerank/pagerank.h"
#include "engines/incremental/back_off.h"
#include "engines/incremental/phases.h"
#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

class RankRepair final : public BuiltInPhases {
 public:
  RankRepair(GraphContext& context, const Algorithm& algorithm)
      : context_(context),
        view_(context.view()),
        algorithm_(algorithm),
        ranking_(std::holds_alternative<PageRank>(algorithm)
                     ? Ranking(std::get<PageRank>(algorithm))
                     : Ranking(std::get<TunkRank>(algorithm))),
        damping_(ranking_.settings.damping),
        weighted_(!ranking_.settings.weight.empty()) {}

  void first_run() override {
    run_rounds({});
    publish();
  }

  std::uint64_t fresh_work() const override { return 0; }

  void find_inconsistent(const GraphChange& change, Budget& /*budget*/) override {
    shares_.resize(view_.slots, 0);
    degrees_.resize(view_.slots, 0);
    inflow_.resize(view_.slots, 0);
    for (const auto& [v, before] : change.vertices) {
      if (before == storage::kNoRow) shares_[v] = 1;
    }
    if (!weighted_) follow_edges(change);
    for (const auto& vertex : change.vertices) {
      if (!context_.graph().present(vertex.first))
        shares_[vertex.first] = inflow_[vertex.first] = 0;
    }
  }

  bool repair(const GraphChange& change, Budget& /*budget*/) override {
    const auto changed = static_cast<double>(change.removed.size() + change.added.size());
    steps_are_small_ = changed < kPushShare * static_cast<double>(view_.rough_arcs) + 4;
    if (pushes_ && steps_are_small_) {
      const bool converged = push();
      back_off_.note(converged);
      if (converged) return true;
    }
    BigVector<double> masses(view_.slots);
    storage::parallel_each(
        view_.slots, [&](std::size_t v) { masses[v] = std::max(mass(static_cast<Slot>(v)), 1.0); });
    run_rounds(masses);
    return true;
  }

  void merge_state(const GraphChange& /*change*/) override { publish(); }
  const VersionValues& values() const override { return *values_; }

 private:
  /// Past this share of the arcs, pushes cover the whole graph.
  static constexpr double kPushShare = 0.0005;

  double mass(Slot v) const { return shares_[v] * std::max(degrees_[v], 1U); }
  double residual(Slot v) const {
    return context_.graph().present(v) ? 1 + damping_ * inflow_[v] - mass(v) : 0;
  }

  /// A source keeps its share, so that its other arcs stay right. In an undirected graph that is
  /// also the better guess, since rank follows degree.
  void follow_edges(const GraphChange& change) {
    const auto fit_degree = [&](Slot v, Slot /*target*/, storage::Row /*row*/) {
      const std::uint32_t degree = view_.out.degree(v);
      if (degree == 0 || degrees_[v] == 0 || (view_.directed && !pushes_))
        shares_[v] = mass(v) / std::max(degree, 1U);
      degrees_[v] = degree;
    };
    for_each_arc(change.removed, view_.directed,
                 [&](Slot from, Slot to, storage::Row) { inflow_[to] -= shares_[from]; });
    for_each_arc(change.removed, view_.directed, fit_degree);
    for_each_arc(change.added, view_.directed, fit_degree);
    for_each_arc(change.added, view_.directed,
                 [&](Slot from, Slot to, storage::Row) { inflow_[to] += shares_[from]; });
  }

  /// The largest residuals for their cost go first. Gives up, with false, at half the cost of
  /// rounds.
  bool push() {
    Budget budget(rounds_ * (view_.rough_arcs / 4 + view_.slots) / storage::thread_count() / 2 +
                  1024);
    const auto density = [&](Slot v) { return std::abs(residual(v)) / (degrees_[v] + 1.0); };
    double total = 0;
    double limit = 0;
    double floor = 0;
    for (Slot v = 0; v < view_.slots; ++v) {
      total += std::abs(residual(v));
      limit += mass(v);
      floor = std::max(floor, density(v));
    }
    // Scaling the masses to sum to 1 may double their error.
    limit *= ranking_.settings.tolerance * std::max(damping_, 0.05) / 2;

    std::vector<bool> waits(view_.slots);
    std::deque<Slot> frontier;
    const auto wake = [&](Slot v) {
      if (std::abs(residual(v)) <= floor * (degrees_[v] + 1.0) || waits[v]) return;
      waits[v] = true;
      frontier.push_back(v);
    };
    while (total > limit) {
      if (frontier.empty()) {
        if (!budget.spend(view_.slots / 2 + 1)) return false;
        floor /= 8;
        for (Slot v = 0; v < view_.slots; ++v) wake(v);
        continue;
      }
      const Slot v = frontier.front();
      frontier.pop_front();
      waits[v] = false;
      if (!budget.spend(4 + 2 * std::uint64_t{degrees_[v]})) return false;
      total -= std::abs(residual(v));
      const double gain = residual(v) / std::max(degrees_[v], 1U);
      shares_[v] += gain;
      view_.out.for_each_neighbor(v, [&](Slot u) {
        total -= std::abs(residual(u));
        inflow_[u] += gain;
        total += std::abs(residual(u));
        wake(u);
      });
    }
    return true;
  }

  void run_rounds(std::span<const double> start) {
    pushes_ = !weighted_ && ranking_.settings.tolerance > 1e-12 && steps_are_small_ &&
              back_off_.take_turn();
    Ranking ranks(ranking_.settings);
    if (pushes_) ranks.settings.tolerance /= 4;  // That leaves room for the next changes.
    WarmStart warm{start};
    shares_ = rank(context_, ranks, &warm);
    rounds_ = warm.rounds;
    shares_.resize(view_.slots, 0);
    degrees_.resize(view_.slots);
    storage::parallel_each(view_.slots, [&](std::size_t v) {
      degrees_[v] = weighted_ ? 0 : view_.out.degree(static_cast<Slot>(v));
      shares_[v] /= warm.base * std::max(degrees_[v], 1U);
    });
    inflow_.resize(view_.slots, 0);
    if (!pushes_ && !ranking_.influence) return;
    storage::parallel_blocks(view_.slots, 256, [&](std::size_t from, std::size_t to) {
      for (auto v = static_cast<Slot>(from); v < to; ++v) {
        inflow_[v] = 0;
        view_.in.for_each_run(
            v, [&](detail::Arcs run) { inflow_[v] += sum_shares(run, shares_.data()); });
      }
    });
  }

  void publish() {
    BigVector<double> values(view_.slots);
    double total = 0;
    for (Slot v = 0; v < view_.slots && !ranking_.influence; ++v) total += mass(v);
    storage::parallel_each(view_.slots, [&](std::size_t i) {
      const auto v = static_cast<Slot>(i);
      values[v] = !ranking_.influence ? mass(v) / total : view_.in.degree(v) > 0 ? inflow_[v] : 0;
    });
    values_ = result_of(algorithm_, context_, std::move(values));
  }

  GraphContext& context_;
  const GraphView& view_;
  Algorithm algorithm_;
  Ranking ranking_;
  double damping_;
  bool weighted_;
  /// A mass over the vertex's degree, or for a sink its mass. With weights, all count as sinks.
  BigVector<double> shares_;
  BigVector<std::uint32_t> degrees_;
  BigVector<double> inflow_;
  bool pushes_ = false;  ///< The next change will be pushed, so the inflow is kept.
  bool steps_are_small_ = true;
  BackOff back_off_;
  std::uint64_t rounds_ = 0;
  std::unique_ptr<VersionValues> values_;
};

}  // namespace

std::unique_ptr<BuiltInPhases> rank_phases(GraphContext& context, const Algorithm& algorithm) {
  return std::make_unique<RankRepair>(context, algorithm);
}

}  // namespace varve::engines
