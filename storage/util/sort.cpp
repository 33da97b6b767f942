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
constexpr int kMostBucketBits = 10;
/// Highway asks the kernel for random bytes at each call, so buckets should not be tiny.
constexpr std::size_t kItemsInBucket = 1 << 13;

int width_of(std::uint64_t number) { return static_cast<int>(std::bit_width(number)); }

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
  if (count > 1) hwy::Sorter()(items, count, hwy::SortAscending());
}

template <class Key>
void sort_keys(std::span<Key> keys) {
  if (keys.size() <= kShortList) {
    std::sort(keys.begin(), keys.end());
  } else {
    sort_here(keys.data(), keys.size());
  }
}

/// Splits the items by their keys' leading bits, so that each part sorts within the cache. Those
/// keys lie from `lowest` to `highest`.
template <class Item, class ItemAt>
BigVector<Item> sorted_items(std::size_t count, std::uint64_t lowest, std::uint64_t highest,
                             const ItemAt& item_at) {
  BigVector<Item> items;
  // Asking the processor is slow in a virtual machine, so short lists do without.
  const bool vectors = sizeof(Item) > sizeof(std::uint64_t) && count > 1024 &&
                       (hwy::SupportedTargets() & ~(HWY_SCALAR | HWY_EMU128)) != 0;
  if (count <= kSerialItems) {
    items.resize(count);
    for (std::size_t i = 0; i < count; ++i) items[i] = item_at(i);
    sort_here(items.data(), items.size(), vectors);
    return items;
  }
  const int bits = std::min(kMostBucketBits, width_of(count / kItemsInBucket));
  const int shift = std::max(0, width_of(highest - lowest) - bits);
  const auto starts = distribute(
      count, std::size_t{1} << bits,
      [&](std::size_t i, const auto& take) {
        const Item item = item_at(i);
        take((key_of(item) - lowest) >> shift, item);
      },
      items);
  parallel_tasks(starts.size() - 1, [&](std::size_t bucket) {
    sort_here(items.data() + starts[bucket], starts[bucket + 1] - starts[bucket], vectors);
  });
  return items;
}

/// A key and its value in one word, which sorts several times as fast as two. It leaves out the
/// leading bits that all keys share, in each of their halves.
class Packing {
 public:
  Packing(const BigVector<std::uint64_t>& keys, const BigVector<std::uint32_t>& values) {
    std::uint64_t varying = 0;
    std::uint32_t value_bits = 0;
    for (const std::uint64_t key : keys) varying |= key ^ keys.front();
    for (const std::uint32_t value : values) value_bits |= value;
    value_width_ = width_of(value_bits);
    low_width_ = width_of(varying & UINT32_MAX);
    high_width_ = width_of(varying >> 32);
    shared_ = keys.front() & ~(mask(high_width_) << 32 | mask(low_width_));
  }

  bool fits() const { return high_width_ + low_width_ + value_width_ <= 64; }
  std::uint64_t pack(std::uint64_t key, std::uint64_t value) const {
    key ^= shared_;
    return ((key >> 32) << low_width_ | (key & UINT32_MAX)) << value_width_ | value;
  }
  std::uint64_t key(std::uint64_t word) const {
    word >>= value_width_;
    return shared_ | (word >> low_width_) << 32 | (word & mask(low_width_));
  }
  std::uint32_t value(std::uint64_t word) const {
    return static_cast<std::uint32_t>(word & mask(value_width_));
  }

 private:
  static std::uint64_t mask(int width) { return (std::uint64_t{1} << width) - 1; }

  std::uint64_t shared_;
  int high_width_;
  int low_width_;
  int value_width_;
};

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

void sort_distinct(BigVector<std::uint32_t>& keys) {
  const std::size_t words = keys.empty() ? 0 : std::ranges::max(keys) / 64 + 1;
  if (words > 4 * keys.size()) {
    vector_sort(keys);
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    return;
  }
  std::vector<std::uint64_t> seen(words);
  for (const std::uint32_t key : keys) seen[key / 64] |= std::uint64_t{1} << key % 64;
  std::size_t count = 0;
  for (std::size_t word = 0; word < words; ++word) {
    for (std::uint64_t left = seen[word]; left != 0; left &= left - 1)
      keys[count++] = static_cast<std::uint32_t>(word * 64 + std::countr_zero(left));
  }
  keys.resize(count);
}

template <class Offset>
void sort_lists(std::span<const Offset> offsets, std::uint32_t* keys, std::uint32_t* values,
                std::size_t limit) {
  // A call is dear, so short lists are sorted together, each with its number in the spare bits.
  constexpr std::size_t kKeysTogether = 2048;
  const int width = width_of(limit);
  const std::size_t most_lists = std::size_t{1} << (32 - width);
  const auto mask = static_cast<std::uint32_t>((std::uint64_t{1} << width) - 1);
  BigVector<std::uint64_t> pairs;
  for (std::size_t first = 0, last = 1; last < offsets.size(); first = last++) {
    for (; last + 1 < offsets.size() && last - first < most_lists &&
           offsets[last + 1] - offsets[first] <= kKeysTogether;
         ++last) {
      const auto number = static_cast<std::uint32_t>((last - first) << width);
      for (std::uint32_t& key : std::span(keys + offsets[last], keys + offsets[last + 1]))
        key |= number;
    }
    const std::span group(keys + offsets[first], keys + offsets[last]);
    if (values == nullptr) {
      vector_sort(group);
      for (std::uint32_t& key : group) key &= mask;
      continue;
    }
    std::uint32_t* const own = values + offsets[first];
    pairs.resize(group.size());
    for (std::size_t i = 0; i < group.size(); ++i)
      pairs[i] = std::uint64_t{group[i]} << 32 | own[i];
    vector_sort(pairs);
    for (std::size_t i = 0; i < group.size(); ++i) {
      group[i] = static_cast<std::uint32_t>(pairs[i] >> 32) & mask;
      own[i] = static_cast<std::uint32_t>(pairs[i]);
    }
  }
}
template void sort_lists(std::span<const std::uint32_t>, std::uint32_t*, std::uint32_t*,
                         std::size_t);
template void sort_lists(std::span<const std::uint64_t>, std::uint32_t*, std::uint32_t*,
                         std::size_t);

void parallel_sort_lists(std::span<const std::uint64_t> offsets, std::uint32_t* keys,
                         std::uint32_t* values) {
  const std::size_t lists = offsets.size() - 1;
  parallel_blocks(lists, 1024, [&](std::size_t from, std::size_t to) {
    sort_lists(offsets.subspan(from, to - from + 1), keys, values, lists);
  });
}

void parallel_sort(BigVector<std::uint64_t>& keys, BigVector<std::uint32_t>& values) {
  if (in_order(keys, values)) return;
  const std::size_t count = keys.size();
  const auto [lowest, highest] = std::ranges::minmax(keys);
  if (values.empty()) {
    keys =
        sorted_items<std::uint64_t>(count, lowest, highest, [&](std::size_t i) { return keys[i]; });
    return;
  }
  if (const Packing packing(keys, values); packing.fits()) {
    const auto words = sorted_items<std::uint64_t>(
        count, packing.pack(lowest, 0), packing.pack(highest, packing.value(UINT64_MAX)),
        [&](std::size_t i) { return packing.pack(keys[i], values[i]); });
    return parallel_each(count, [&](std::size_t i) {
      keys[i] = packing.key(words[i]);
      values[i] = packing.value(words[i]);
    });
  }
  const auto items = sorted_items<hwy::uint128_t>(count, lowest, highest, [&](std::size_t i) {
    return hwy::uint128_t{.lo = values[i], .hi = keys[i]};
  });
  parallel_each(items.size(), [&](std::size_t i) {
    keys[i] = items[i].hi;
    values[i] = static_cast<std::uint32_t>(items[i].lo);
  });
}

}  // namespace varve::storage
