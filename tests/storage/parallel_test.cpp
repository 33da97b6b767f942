#include "storage/util/parallel.h"

#include <gtest/gtest.h>

#include <atomic>
#include <stdexcept>

#include "storage/util/big_vector.h"

namespace varve::testing {
namespace {

TEST(Parallel, AnInnerLoopIsWholeThoughAnotherTaskFails) {
  std::atomic<int> short_loops = 0;
  const auto task = [&](std::size_t i) {
    if (i == 1) throw std::logic_error("failed");
    for (int loop = 0; loop < 2000; ++loop) {
      std::atomic<int> done = 0;
      storage::parallel_tasks(4, [&](std::size_t) { ++done; });
      short_loops += done != 4;
    }
  };
  EXPECT_THROW(storage::ThreadPool(2).run([&] { storage::parallel_tasks(2, task); }),
               std::logic_error);
  EXPECT_EQ(short_loops, 0);
}

TEST(Parallel, AFreedArrayServesOneOtherOfItsSize) {
  const storage::BigMemoryReuse reuse;
  const auto address = [](const storage::BigVector<char>& array) {
    return reinterpret_cast<std::uintptr_t>(array.data());
  };
  const std::uintptr_t freed = address(storage::BigVector<char>(3 << 20));
  const storage::BigVector<char> larger(5 << 20, 'a');
  const storage::BigVector<char> alike(4 << 20, 'b');
  const storage::BigVector<char> another(4 << 20, 'c');
  EXPECT_NE(address(larger), freed);
  EXPECT_EQ(address(alike), freed);
  EXPECT_NE(address(another), freed);
}

}  // namespace

}  // namespace varve::testing
