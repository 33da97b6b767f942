#include "storage/util/sort.h"

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/targets.h>

#include <algorithm>
#include <bit>

#include "storage/util/distribute.h"
#include "storage/util/parallel.h"

namespace varve::storage {
namespace {

constexpr std::size_t kShortList = 16;
constexpr std::size_t kSerialItems = 1 << 16;
constexpr int kBucketBits = 10;

std::uint64_t key_of(std::uint64_t item) { return item; }
std::uint64_t key_of(const hwy::uint128_t& item) { return item.hi; }

template <class Item>
void sort_here(Item* items, std::size_t count, [[maybe_unused]] bool vectors = true) {
  if constexpr (sizeof(Item) > sizeof(std::uint64_t)) {
    // Highway aborts on these where it has no vectors to use, as on some virtual processors.
    if (!vectors) {
      return std::sort(items, items + count, [](const Item& a, const Item& b) {
        return std::pair(a.hi, a.lo) < std::pair(b.hi, b.lo);
      });
    }
  }
  static thread_local const hwy::Sorter sorter;
  if (count > 1) sorter(items, count, hwy::SortAscending());
}

template <class Key>
void sort_keys(std::span<Key> keys) {
  if (keys.size() <= kShortList) {
    std::sort(keys.begin(), keys.end());
  } else {
    sort_here(keys.data(), keys.size());
  }
}

/// Splits the items by their keys' leading bits, so that each part sorts within the cache.
template <class Item, class ItemAt>
BigVector<Item> sorted_items(const BigVector<std::uint64_t>& keys, const ItemAt& item_at) {
  BigVector<Item> items;
  // Asking the processor is slow in a virtual machine, so short lists do without.
  const bool vectors = sizeof(Item) > sizeof(std::uint64_t) && keys.size() > 1024 &&
                       (hwy::SupportedTargets() & ~(HWY_SCALAR | HWY_EMU128)) != 0;
  if (keys.size() <= kSerialItems) {
    items.resize(keys.size());
    for (std::size_t i = 0; i < keys.size(); ++i) items[i] = item_at(i);
    sort_here(items.data(), items.size(), vectors);
    return items;
  }
  const auto [lowest, highest] = std::ranges::minmax(keys);
  const int shift = std::max(0, static_cast<int>(std::bit_width(highest - lowest)) - kBucketBits);
  const auto starts = distribute(
      keys.size(), std::size_t{1} << kBucketBits,
      [&, base = lowest](std::size_t i, const auto& take) {
        const Item item = item_at(i);
        take((key_of(item) - base) >> shift, item);
      },
      items);
  parallel_tasks(starts.size() - 1, [&](std::size_t bucket) {
    sort_here(items.data() + starts[bucket], starts[bucket + 1] - starts[bucket], vectors);
  });
  return items;
}

bool in_order(const BigVector<std::uint64_t>& keys, const BigVector<std::uint32_t>& values) {
  for (std::size_t i = 1; i < keys.size(); ++i) {
    if (keys[i - 1] > keys[i]) return false;
    if (keys[i - 1] == keys[i] && !values.empty() && values[i - 1] > values[i]) return false;
  }
  return true;
}

}  // namespace

void vector_sort(std::span<std::uint32_t> keys) { sort_keys(keys); }
void vector_sort(std::span<std::uint64_t> keys) { sort_keys(keys); }

void parallel_sort(BigVector<std::uint64_t>& keys, BigVector<std::uint32_t>& values) {
  if (in_order(keys, values)) return;
  if (values.empty()) {
    keys = sorted_items<std::uint64_t>(keys, [&](std::size_t i) { return keys[i]; });
    return;
  }
  const auto items = sorted_items<hwy::uint128_t>(
      keys, [&](std::size_t i) { return hwy::uint128_t{.lo = values[i], .hi = keys[i]}; });
  parallel_each(items.size(), [&](std::size_t i) {
    keys[i] = items[i].hi;
    values[i] = static_cast<std::uint32_t>(items[i].lo);
  });
}

}  // namespace varve::storage
