#include "storage/util/parallel.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <optional>

#include "storage/util/heartbeat.h"
#include "varve/error.h"

namespace varve::storage {

std::size_t thread_count() {
  return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
}

std::size_t thread_index() {
  return static_cast<std::size_t>(std::max(0, tbb::this_task_arena::current_thread_index()));
}

void parallel_tasks(std::size_t count, FunctionRef<void(std::size_t)> body) try {
  if (count <= 1 || thread_count() == 1) {
    Heartbeat* heart = Heartbeat::current();
    for (std::size_t i = 0; i < count; ++i) {
      if (heart != nullptr && i > 0) heart->beat_if_due();
      body(i);
    }
    return;
  }
  // Tasks are handed out in order: vertices are sorted by degree, so the heavy ones start first.
  // Isolation keeps a waiting thread from taking up an outer task while it holds a lock. A context
  // of its own keeps a failure in an outer loop from ending this one with its work undone.
  std::atomic<std::size_t> next = 1;
  const auto work = [&](std::size_t lane) {
    Heartbeat* heart = Heartbeat::current();
    try {
      for (std::size_t i = lane == 0 ? 0 : next++; i < count; i = next++) {
        body(i);
        if (heart != nullptr) heart->beat_if_due();
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(std::size_t{0}, std::min(count, thread_count()), work, context); });
} catch (const std::runtime_error& error) {
  if (!std::string_view(error.what()).starts_with("pthread_create")) throw;
  throw Error(ErrorKind::io, std::string("cannot start a thread: ") + error.what(),
              "raise the limit on address space or on processes, or use fewer threads");
}

void parallel_blocks(std::size_t count, std::size_t block,
                     FunctionRef<void(std::size_t, std::size_t)> body) {
  parallel_tasks(block_count(count, block),
                 [&](std::size_t i) { body(i * block, std::min(count, (i + 1) * block)); });
}

struct ThreadPool::Arena {
  std::optional<tbb::global_control> oversubscription;
  tbb::task_arena tasks;
};

ThreadPool::ThreadPool(unsigned threads) {
  if (threads == 0) return;
  arena_ = std::make_unique<Arena>();
  if (static_cast<int>(threads) > tbb::info::default_concurrency()) {
    arena_->oversubscription.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  arena_->tasks.initialize(static_cast<int>(threads));
}

ThreadPool::~ThreadPool() = default;

void ThreadPool::run(FunctionRef<void()> work) const {
  if (arena_) {
    arena_->tasks.execute(work);
  } else {
    work();
  }
}

}  // namespace varve::storage
