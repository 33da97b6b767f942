#pragma once

#include "engines/algorithms/graph_context.h"

namespace varve::engines {

/// PageRank, or TunkRank, which is what flows into each vertex at PageRank's fixed point, in units
/// of the rank that each gets for nothing.
struct Ranking {
  PageRank settings;
  bool influence = false;

  explicit Ranking(PageRank ranks) : settings(std::move(ranks)) {}
  explicit Ranking(const TunkRank& ranks) : settings{ranks.p, ranks.tolerance}, influence(true) {}

  /// Rounding shares to floats moves the ranks by up to 6e-8 a round, and the damping piles that
  /// up.
  bool needs_doubles() const {
    return settings.iterations || settings.tolerance < 5e-7 || settings.damping > 0.9 ||
           !settings.weight.empty();
  }
  /// By row. Empty for an unweighted ranking.
  std::span<const double> weights(GraphContext& context) const {
    return settings.weight.empty() ? std::span<const double>()
                                   : context.weights({settings.weight, true});
  }
};

struct WarmStart {
  std::span<const double> ranks;  ///< By slot, on any scale. Empty means that all are equal.
  /// Afterwards: the rounds that it took, and the rank that each vertex gets for nothing.
  std::uint64_t rounds = 0;
  double base = 1;
};

/// Values by slot, with 0 for an absent vertex.
BigVector<double> rank(GraphContext& context, const Ranking& ranking, WarmStart* warm = nullptr);

/// The sum of the weights of v's arcs, or their number where `weights` is empty.
double total_weight(const ArcView& arcs, Slot v, std::span<const double> weights);

}  // namespace varve::engines
