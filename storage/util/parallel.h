// Loops on oneTBB. Its headers stay out of ours, since they double the time to compile a file.
#pragma once

#include <cstddef>
#include <memory>
#include <numeric>
#include <vector>

#include "storage/util/function_ref.h"

namespace varve::storage {

/// How many threads the caller's loops may use, and which of them this is.
std::size_t thread_count();
std::size_t thread_index();

/// Calls `body(from, to)` on each block of `block` items in [0, count). The blocks do not depend on
/// the number of threads, so sums that are kept by block do not either.
void parallel_blocks(std::size_t count, std::size_t block,
                     FunctionRef<void(std::size_t, std::size_t)> body);

/// Calls `body(i)` for each i in [0, count), as one task each. The first tends to stay on this
/// thread, where the others can help with loops of its own.
void parallel_tasks(std::size_t count, FunctionRef<void(std::size_t)> body);

inline std::size_t block_count(std::size_t count, std::size_t block) {
  return (count + block - 1) / block;
}

/// Calls `body(i)` for each i in [0, count), where one call is cheap.
template <class Body>
void parallel_each(std::size_t count, const Body& body) {
  parallel_blocks(count, std::size_t{1} << 14, [&](std::size_t from, std::size_t to) {
    for (std::size_t i = from; i < to; ++i) body(i);
  });
}

/// The sum of `term(i)` for each i in [0, count), where one call is cheap.
template <class Sum, class Term>
Sum parallel_sum(std::size_t count, const Term& term) {
  constexpr std::size_t kBlock = 1 << 12;
  std::vector<Sum> sums(block_count(count, kBlock));
  parallel_blocks(count, kBlock, [&](std::size_t from, std::size_t to) {
    Sum sum = 0;
    for (std::size_t i = from; i < to; ++i) sum += term(i);
    sums[from / kBlock] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), Sum{0});
}

/// Bounds the threads of the loops that run inside it.
class ThreadPool {
 public:
  /// 0 means one thread for each core.
  explicit ThreadPool(unsigned threads);
  ~ThreadPool();

  void run(FunctionRef<void()> work) const;

 private:
  struct Arena;
  std::unique_ptr<Arena> arena_;
};

}  // namespace varve::storage
