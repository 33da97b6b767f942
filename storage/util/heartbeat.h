#pragma once

#include <chrono>

#include "storage/util/function_ref.h"

namespace varve::storage {

/// While it lives, the parallel loops of its thread call `beat` between their tasks, up to fifty
/// times a second. What that throws ends the loop, so work that knows nothing of progress can be
/// cancelled.
class Heartbeat {
 public:
  explicit Heartbeat(FunctionRef<void()> beat);
  Heartbeat(const Heartbeat&) = delete;
  ~Heartbeat();

  /// The calling thread's newest, if any.
  static Heartbeat* current();
  void beat_if_due();

 private:
  FunctionRef<void()> beat_;
  Heartbeat* outer_;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace varve::storage
