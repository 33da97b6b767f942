// Each way of sorting, against the standard library's.

#include <gtest/gtest.h>
#include <random>
#include <set>

#include "storage/util/sort.h"

namespace varve::testing {
namespace {

TEST(Sort, KeysOfEveryWidthCarryTheirValues) {
  std::mt19937_64 random(1);
  for (const std::size_t count : {3, 900, 70'000}) {
    for (const std::uint64_t varying :
         {0x0ULL, 0xffULL, 0xfff00000fffULL, 0x1000000000ULL, ~0ULL}) {
      const std::uint64_t shared = random() & ~varying;
      const std::uint32_t value_mask = count == 900 ? UINT32_MAX : 0xfff;
      storage::BigVector<std::uint64_t> keys;
      storage::BigVector<std::uint32_t> values;
      std::vector<std::pair<std::uint64_t, std::uint32_t>> expected;
      while (keys.size() < count)
        expected.emplace_back(keys.emplace_back(shared | (random() & varying)),
                              values.emplace_back(random() & value_mask));
      std::sort(expected.begin(), expected.end());
      storage::parallel_sort(keys, values);
      for (std::size_t i = 0; i < count; ++i)
        ASSERT_EQ(std::pair(keys[i], values[i]), expected[i]) << varying;
    }
  }
}

TEST(Sort, ListsStayApartHoweverFewBitsAreSpare) {
  std::mt19937 random(1);
  for (const std::size_t limit : {1U, 1024U, 1U << 30, 4'000'000'000U}) {
    std::vector<std::uint64_t> offsets = {0};
    std::vector<std::uint32_t> keys;
    std::vector<std::uint32_t> values;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> expected;
    for (int list = 0; list < 300; ++list) {
      for (auto left = random() % (list % 50 == 7 ? 5000 : 20); left > 0; --left)
        expected.emplace_back(keys.emplace_back(limit - 1 - random() % limit),
                              values.emplace_back(random()));
      std::ranges::sort(std::span(expected).subspan(offsets.back()));
      offsets.push_back(keys.size());
    }
    std::vector<std::uint32_t> alone = keys;
    storage::sort_lists<std::uint64_t>(offsets, alone.data(), nullptr, limit);
    storage::sort_lists<std::uint64_t>(offsets, keys.data(), values.data(), limit);
    EXPECT_EQ(alone, keys);
    for (std::size_t i = 0; i < keys.size(); ++i)
      ASSERT_EQ(std::pair(keys[i], values[i]), expected[i]) << limit;
  }
}

TEST(Sort, DenseAndSparseKeysLoseTheirRepeats) {
  std::mt19937 random(1);
  for (const std::uint32_t mask : {0U, 0x3ffU, 0xff000001U}) {
    storage::BigVector<std::uint32_t> keys(500);
    for (std::uint32_t& key : keys) key = random() & mask;
    const std::set<std::uint32_t> expected(keys.begin(), keys.end());
    storage::sort_distinct(keys);
    EXPECT_TRUE(std::ranges::equal(keys, expected)) << mask;
  }
}

}  // namespace

}  // namespace varve::testing
