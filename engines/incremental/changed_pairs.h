#pragma once

#include <span>
#include <vector>

#include "engines/incremental/phases.h"

namespace varve::engines {

/// Two vertices whose number of ways differs from the version before.
struct ChangedPair {
  Slot hub;  ///< The one with more arcs.
  Slot other;
  std::uint8_t before;
  std::uint8_t after;
};

/// A change as the simple undirected graph sees it.
class ChangedPairs {
 public:
  struct At {
    Slot vertex;
    Slot neighbor;
    std::uint32_t pair;
    auto operator<=>(const At&) const = default;
  };

  ChangedPairs() = default;
  /// Without `count_ways`, a pair has one way at most.
  ChangedPairs(const GraphView& view, const GraphChange& change, bool count_ways);

  /// Those of one hub are next to each other.
  std::span<const ChangedPair> all() const { return pairs_; }
  /// By neighbour.
  std::span<const At> at(Slot v) const;

 private:
  std::vector<ChangedPair> pairs_;
  std::vector<At> ends_;
};

inline std::uint64_t arcs_at(const GraphView& view, Slot v) {
  return std::uint64_t{view.out.shared.degree(v)} + (view.directed ? view.in.shared.degree(v) : 0);
}

}  // namespace varve::engines
