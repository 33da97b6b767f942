#pragma once

#include <vector>
#include "storage/util/parallel.h"
#include "varve/detail/adjacency.h"

namespace varve::engines {

/// Scratch space for each thread of the caller's loops, on cache lines of its own.
template <class T>
class PerThread {
 public:
  T& mine() { return items_[storage::thread_index()].item; }

  /// Calls `body(i, scratch)` for each i in [0, count), in blocks small enough to even out hubs.
  template <class Body>
  void for_each(std::size_t count, const Body& body) {
    storage::parallel_blocks(count, 128, [&](std::size_t from, std::size_t to) {
      T& scratch = mine();
      for (std::size_t i = from; i < to; ++i) body(static_cast<detail::Slot>(i), scratch);
    });
  }

  template <class Visit>
  void for_all(const Visit& visit) {
    for (Padded& padded : items_) visit(padded.item);
  }

 private:
  struct alignas(64) Padded {
    T item;
  };
  std::vector<Padded> items_ = std::vector<Padded>(storage::thread_count());
};

}  // namespace varve::engines
