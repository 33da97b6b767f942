#pragma once

#include <chrono>
#include <utility>

namespace varve::engines {

class Stopwatch {
 public:
  /// The seconds since the last lap, or since the start.
  double lap() {
    const auto started = std::exchange(last_, std::chrono::steady_clock::now());
    return std::chrono::duration<double>(last_ - started).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace varve::engines
