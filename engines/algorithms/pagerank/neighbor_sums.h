#pragma once

#include <algorithm>
#include <vector>

#include "varve/detail/arc_view.h"

namespace varve::engines {

template <class Share>
[[gnu::always_inline]] inline double sum_shares(detail::Arcs arcs, const Share* shares) {
  double even = 0;  // Two sums, so that an addition need not wait for the one before.
  double odd = 0;
  const detail::Slot* next = arcs.targets;
  for (std::uint32_t pairs = arcs.size / 2; pairs > 0; --pairs, next += 2) {
    even += shares[next[0]];
    odd += shares[next[1]];
  }
  return even + odd + (arcs.size % 2 != 0 ? shares[*next] : 0);
}

/// Sums a value over each vertex's neighbours, again and again on one version.
///
/// It sums the root's lists whole, then corrects for the arcs that the overlay adds and removes.
/// The lists are in order of length, so the processor predicts each loop's end; following the
/// overlay's runs instead costs a misprediction for each.
class NeighborSums {
 public:
  static constexpr std::size_t kBlock = 256;

  NeighborSums(const detail::ArcView& arcs, detail::Slot slot_count);

  /// Requires [from, to) to be one of the blocks of kBlock slots.
  template <class Share>
  void sum(const Share* shares, detail::Slot from, detail::Slot to, double* sums) const {
    const detail::Adjacency adjacency = adjacency_;
    const detail::Slot in_root = std::clamp(adjacency.root_slots, from, to);
    for (detail::Slot v = from; v < in_root; ++v)
      sums[v - from] = sum_shares(adjacency.root_list(v), shares);
    std::fill(sums + (in_root - from), sums + (to - from), 0);
    for (const Correction& arc : corrections_[from / kBlock])
      sums[arc.place] += arc.sign * double{shares[arc.neighbor]};
  }

 private:
  struct Correction {
    detail::Slot neighbor;
    std::uint16_t place;  ///< In its block.
    std::int16_t sign;
  };

  detail::Adjacency adjacency_;
  std::vector<std::vector<Correction>> corrections_;
};

}  // namespace varve::engines
