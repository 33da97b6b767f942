// PageRank by synchronous rounds: each vertex pulls its in-neighbours' shares, so nothing is
// written twice and the answer does not depend on the number of threads.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "engines/algorithms/pagerank/neighbor_sums.h"
#include "engines/algorithms/pagerank/pagerank.h"
#include "storage/hybrid/hybrid_graph.h"
#include "storage/util/parallel.h"

namespace varve::engines {

/// `Share` is the type of what a vertex gives each neighbour. Reading those at random is the whole
/// cost of a round, so floats are worth having where their precision is enough.
template <class Share>
class PowerIteration {
 public:
  /// `weights` are by row, or empty.
  PowerIteration(const storage::HybridGraph& graph, const ArcView& out,
                 std::span<const double> weights, std::uint64_t vertex_count, double damping)
      : graph_(graph),
        even_(1 / static_cast<double>(vertex_count)),
        damping_(damping),
        ranks_(graph.slot_count()),
        inverse_degrees_(graph.slot_count()),
        shares_(graph.slot_count()),
        next_shares_(graph.slot_count()),
        totals_(storage::block_count(graph.slot_count(), kBlock)) {
    storage::parallel_each(ranks_.size(), [&](std::size_t v) {
      ranks_[v] = 0;
      const double degree = total_weight(out, static_cast<storage::Slot>(v), weights);
      inverse_degrees_[v] = degree == 0 ? -0.0 : 1.0 / degree;
    });
    assign([&](storage::Slot from, storage::Slot to, double* ranks) {
      std::fill_n(ranks, to - from, even_);
    });
  }

  /// Requires positive values, on any scale.
  void start_from(std::span<const double> ranks) {
    double total = 0;
    for (storage::Slot v = 0; v < ranks.size(); ++v) total += ranks[v] * graph_.present(v);
    assign([&](storage::Slot from, storage::Slot to, double* scaled) {
      for (storage::Slot v = from; v < to; ++v) scaled[v - from] = ranks[v] / total;
    });
  }

  double base_rank() const { return (1 - damping_ + damping_ * sink_rank_) * even_; }
  std::uint64_t rounds() const { return rounds_; }

  /// Returns how much the ranks changed, in all. `in` sums as NeighborSums does.
  template <class InArcs>
  double round(const InArcs& in) {
    ++rounds_;
    const double base = base_rank();
    return assign([&](storage::Slot from, storage::Slot to, double* ranks) {
      in.sum(shares_.data(), from, to, ranks);
      for (double& rank : std::span(ranks, to - from)) rank = base + damping_ * rank;
    });
  }

  const storage::BigVector<double>& ranks() const { return ranks_; }

  /// Cancels the errors that shrink by exactly the damping in each round, given the ranks of two
  /// rounds ago (Haveliwala et al., "Computing PageRank using Power Extrapolation", 2003).
  void extrapolate(const storage::BigVector<double>& earlier) {
    const double shrink = damping_ * damping_;
    assign([&](storage::Slot from, storage::Slot to, double* ranks) {
      for (storage::Slot v = from; v < to; ++v)
        ranks[v - from] = (ranks_[v] - shrink * earlier[v]) / (1 - shrink);
    });
  }

  /// Scaled to sum to 1, which rounding may have upset.
  storage::BigVector<double> take_ranks() && {
    storage::parallel_each(ranks_.size(), [&](std::size_t v) { ranks_[v] /= total_rank_; });
    return std::move(ranks_);
  }

  template <class InArcs>
  storage::BigVector<double> take_influence(const InArcs& in) && {
    storage::parallel_blocks(ranks_.size(), kBlock, [&](std::size_t from, std::size_t to) {
      in.sum(shares_.data(), static_cast<Slot>(from), static_cast<Slot>(to), &ranks_[from]);
      for (std::size_t v = from; v < to; ++v) ranks_[v] = ranks_[v] / base_rank();
    });
    return std::move(ranks_);
  }

 private:
  static constexpr std::size_t kBlock = NeighborSums::kBlock;

  struct Totals {
    double change = 0;
    double rank = 0;
    double sink_rank = 0;
  };

  /// `fill(from, to, ranks)` gives the new ranks of a block of slots.
  template <class Fill>
  double assign(const Fill& fill) {
    storage::parallel_blocks(ranks_.size(), kBlock, [&](std::size_t from, std::size_t to) {
      std::array<double, kBlock> fresh;
      fill(static_cast<storage::Slot>(from), static_cast<storage::Slot>(to), fresh.data());
      // This loop has no branch: sinks fall at random, and each would be mispredicted.
      Totals block;
      for (std::size_t v = from; v < to; ++v) {
        const double rank = fresh[v - from] * graph_.present(static_cast<storage::Slot>(v));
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
  std::uint64_t rounds_ = 0;
  double total_rank_ = 0;
  double sink_rank_ = 0;
  storage::BigVector<double> ranks_;
  storage::BigVector<double> inverse_degrees_;  ///< A sink has -0.
  storage::BigVector<Share> shares_;
  storage::BigVector<Share> next_shares_;
  std::vector<Totals> totals_;
};

}  // namespace varve::engines
