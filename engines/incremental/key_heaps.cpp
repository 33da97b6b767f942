#include "engines/incremental/key_heaps.h"

#include <utility>

namespace varve::engines {

void KeyHeaps::grow(std::span<const KeyView> keys) {
  keys_ = keys;
  nodes_.resize(keys.size(), Node());
}

void KeyHeaps::put_under(Slot top, Slot other) {
  const Slot sibling = std::exchange(nodes_[top].child, other);
  nodes_[other].next = sibling;
  nodes_[other].before = top;
  if (sibling != kEmpty) nodes_[sibling].before = other;
}

Slot KeyHeaps::join(Slot a, Slot b) {
  if (a == kEmpty || b == kEmpty) return std::min(a, b);
  if (keys_[b] < keys_[a]) std::swap(a, b);
  put_under(a, b);
  return a;
}

Slot KeyHeaps::join_siblings(Slot first) {
  const auto detach = [&] {
    const Slot v = first;
    if (v != kEmpty) first = std::exchange(nodes_[v].next, kEmpty);
    return v;
  };
  while (first != kEmpty) {
    const Slot a = detach();
    pairs_.push_back(join(a, detach()));
  }
  Slot top = kEmpty;
  for (; !pairs_.empty(); pairs_.pop_back()) top = join(top, pairs_.back());
  return top;
}

Slot KeyHeaps::take_out(Slot top, Slot v) {
  const Node node = std::exchange(nodes_[v], Node());
  if (v == top) return join_siblings(node.child);
  Node& before = nodes_[node.before];
  (before.child == v ? before.child : before.next) = node.next;
  if (node.next != kEmpty) nodes_[node.next].before = node.before;
  return join(top, join_siblings(node.child));
}

void KeyHeaps::list(Slot top, std::vector<Slot>& slots) const {
  slots = {top};
  for (std::size_t i = 0; i < slots.size(); ++i) {
    for (Slot v = nodes_[slots[i]].child; v != kEmpty; v = nodes_[v].next) slots.push_back(v);
  }
}

}  // namespace varve::engines
