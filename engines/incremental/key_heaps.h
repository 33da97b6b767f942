#pragma once

#include <span>
#include <vector>

#include "engines/algorithms/graph_context.h"

namespace varve::engines {

/// Disjoint pairing heaps of slots, by key. A heap is named by its top: the slot with its smallest
/// key. Joining costs O(1), and taking a slot out O(log n) amortised.
class KeyHeaps {
 public:
  static constexpr Slot kEmpty = UINT32_MAX;

  void clear() { nodes_.clear(); }
  /// Each new slot is a heap of its own.
  void grow(std::span<const KeyView> keys);

  /// Requires that `top` has the smaller key.
  void put_under(Slot top, Slot other);
  /// Each returns the new top.
  Slot join(Slot a, Slot b);
  Slot take_out(Slot top, Slot v);

  /// Replaces `slots` with those of a heap, in no order.
  void list(Slot top, std::vector<Slot>& slots) const;

 private:
  struct Node {
    Slot child = kEmpty;
    Slot next = kEmpty;
    Slot before = kEmpty;  ///< The sibling before it, or else its parent.
  };

  Slot join_siblings(Slot first);

  std::span<const KeyView> keys_;
  BigVector<Node> nodes_;
  std::vector<Slot> pairs_;
};

}  // namespace varve::engines
