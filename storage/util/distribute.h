#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "storage/util/big_vector.h"
#include "storage/util/parallel.h"

namespace varve::storage {

/// Groups items by bucket on all threads, keeping their order within one.
///
/// `items(i, take)` calls `take(bucket, item)` for whatever input i of `count` gives, the same each
/// time. Returns where each bucket starts in `grouped`, and then the size of the whole.
template <class Item, class Items>
std::vector<std::size_t> distribute(std::size_t count, std::size_t buckets, const Items& items,
                                    BigVector<Item>& grouped) {
  const std::size_t block = std::max<std::size_t>(1 << 15, block_count(count, thread_count() * 2));
  std::vector<std::vector<std::size_t>> cursors(block_count(count, block));
  parallel_blocks(count, block, [&](std::size_t from, std::size_t to) {
    auto& sizes = cursors[from / block];
    sizes.assign(buckets, 0);
    for (std::size_t i = from; i < to; ++i) {
      items(i, [&](std::size_t bucket, const Item&) { ++sizes[bucket]; });
    }
  });

  std::vector<std::size_t> starts(buckets + 1);
  std::size_t total = 0;
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    for (auto& cursor : cursors) total += std::exchange(cursor[bucket], total);
    starts[bucket + 1] = total;
  }

  grouped.resize(total);
  parallel_blocks(count, block, [&](std::size_t from, std::size_t to) {
    std::size_t* const cursor = cursors[from / block].data();
    Item* const out = grouped.data();
    for (std::size_t i = from; i < to; ++i) {
      items(i, [&](std::size_t bucket, const Item& item) { out[cursor[bucket]++] = item; });
    }
  });
  return starts;
}

}  // namespace varve::storage
