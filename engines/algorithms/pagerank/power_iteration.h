// PageRank by synchronous rounds: each vertex pulls its in-neighbours' shares, so nothing is
// written twice and the answer does not depend on the number of threads.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "storage/hybrid/hybrid_graph.h"
#include "storage/util/parallel.h"

namespace varve::engines {

/// `Share` is the type of what a vertex gives each neighbour. Reading those at random is the whole
/// cost of a round, so floats are worth having where their precision is enough.
template <class Share>
class PowerIteration {
 public:
  PowerIteration(const storage::HybridGraph& graph, std::uint64_t vertex_count, double damping)
      : graph_(graph),
        even_(1 / static_cast<double>(vertex_count)),
        damping_(damping),
        ranks_(graph.slot_count()),
        inverse_degrees_(graph.slot_count()),
        shares_(graph.slot_count()),
        next_shares_(graph.slot_count()),
        totals_(storage::block_count(graph.slot_count(), kBlock)) {
    const auto out = graph.out();
    storage::parallel_each(ranks_.size(), [&](std::size_t v) {
      ranks_[v] = 0;
      const std::uint32_t degree = out.degree(static_cast<storage::Slot>(v));
      inverse_degrees_[v] = degree == 0 ? -0.0 : 1.0 / degree;
    });
    assign([&](storage::Slot) { return even_; });
  }

  /// Returns how much the ranks changed, in all. `in` has for_each_run(), as Adjacency does.
  template <class InArcs>
  double round(const InArcs& in) {
    const double base = (1 - damping_ + damping_ * sink_rank_) * even_;
    return assign([ in, base, damping = damping_,
                    shares = shares_.data() ](storage::Slot v) __attribute__((always_inline)) {
      double even = 0;  // Two sums, so that an addition need not wait for the one before.
      double odd = 0;
      in.for_each_run(v, [&](detail::Arcs arcs) {
        const storage::Slot* next = arcs.targets;
        for (std::uint32_t pairs = arcs.size / 2; pairs > 0; --pairs, next += 2) {
          even += shares[next[0]];
          odd += shares[next[1]];
        }
        if (arcs.size % 2 != 0) even += shares[*next];
      });
      return base + damping * (even + odd);
    });
  }

  const storage::BigVector<double>& ranks() const { return ranks_; }

  /// Cancels the errors that shrink by exactly the damping in each round, given the ranks of two
  /// rounds ago (Haveliwala et al., "Computing PageRank using Power Extrapolation", 2003).
  void extrapolate(const storage::BigVector<double>& earlier) {
    const double shrink = damping_ * damping_;
    assign([&](storage::Slot v) { return (ranks_[v] - shrink * earlier[v]) / (1 - shrink); });
  }

  /// Scaled to sum to 1, which rounding may have upset.
  storage::BigVector<double> take_ranks() && {
    storage::parallel_each(ranks_.size(), [&](std::size_t v) { ranks_[v] /= total_rank_; });
    return std::move(ranks_);
  }

 private:
  static constexpr std::size_t kBlock = 256;

  struct Totals {
    double change = 0;
    double rank = 0;
    double sink_rank = 0;
  };

  template <class RankOf>
  double assign(const RankOf& rank_of) {
    storage::parallel_blocks(ranks_.size(), kBlock, [&](std::size_t from, std::size_t to) {
      const RankOf local_rank_of = rank_of;  // A copy can live in registers.
      std::array<double, kBlock> fresh;
      for (auto v = static_cast<storage::Slot>(from); v < to; ++v) {
        fresh[v - from] = graph_.present(v) ? local_rank_of(v) : 0;
      }
      // This loop has no branch: sinks fall at random, and each would be mispredicted.
      Totals block;
      for (std::size_t v = from; v < to; ++v) {
        const double rank = fresh[v - from];
        const double share = rank * inverse_degrees_[v];
        block.change += std::abs(rank - std::exchange(ranks_[v], rank));
        block.rank += rank;
        block.sink_rank += rank * (0.5 - std::copysign(0.5, inverse_degrees_[v]));
        next_shares_[v] = static_cast<Share>(share);
      }
      totals_[from / kBlock] = block;
    });
    shares_.swap(next_shares_);
    double change = total_rank_ = sink_rank_ = 0;
    for (const Totals& block : totals_) {
      change += block.change;
      total_rank_ += block.rank;
      sink_rank_ += block.sink_rank;
    }
    return change;
  }

  const storage::HybridGraph& graph_;
  double even_;
  double damping_;
  double total_rank_ = 0;
  double sink_rank_ = 0;
  storage::BigVector<double> ranks_;
  storage::BigVector<double> inverse_degrees_;  ///< A sink has -0.
  storage::BigVector<Share> shares_;
  storage::BigVector<Share> next_shares_;
  std::vector<Totals> totals_;
};

}  // namespace varve::engines
