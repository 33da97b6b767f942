#pragma once

#include <atomic>
#include <chrono>
#include <mutex>

#include "query/values/datum.h"
#include "varve/query.h"

namespace varve::query {

/// Ends a query that has run too long, holds too much, or was cancelled. Thread-safe.
class Guard {
 public:
  explicit Guard(const QueryOptions& options);

  /// When the statement began, which is "now" all through it.
  Timestamp now() const { return now_; }

  void check_time();
  /// Throws unless that much more would fit.
  void check_room(std::size_t bytes) const {
    if (bytes > limit_ || held_.load(std::memory_order_relaxed) > limit_ - bytes) out_of_room();
  }

 private:
  friend class Holding;
  static Timestamp read_clock();
  [[noreturn]] void out_of_room() const;

  const QueryOptions& options_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  Timestamp now_ = read_clock();
  std::size_t limit_;
  std::atomic<std::size_t> held_ = 0;
  std::mutex progress_mutex_;
};

/// What one operator holds. It tells the guard in large steps.
class Holding {
 public:
  explicit Holding(Guard& guard) : guard_(guard) {}
  Holding(const Holding&) = delete;
  ~Holding() { release(); }

  void add(std::size_t bytes) {
    untold_ += bytes;
    if (untold_ < std::size_t{16} << 10) return;
    guard_.check_room(untold_);
    guard_.held_ += untold_;
    told_ += std::exchange(untold_, 0);
  }

  void release() {
    if (told_ > 0) guard_.held_ -= told_;
    told_ = untold_ = 0;
  }

 private:
  Guard& guard_;
  std::size_t told_ = 0;
  std::size_t untold_ = 0;
};

}  // namespace varve::query
