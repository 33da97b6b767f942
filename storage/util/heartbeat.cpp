#include <utility>

#include "storage/util/heartbeat.h"

namespace varve::storage {
namespace {

thread_local Heartbeat* newest_heartbeat = nullptr;

}  // namespace

Heartbeat::Heartbeat(FunctionRef<void()> beat)
    : beat_(beat), outer_(std::exchange(newest_heartbeat, this)) {}
Heartbeat::~Heartbeat() { newest_heartbeat = outer_; }

Heartbeat* Heartbeat::current() { return newest_heartbeat; }

void Heartbeat::beat_if_due() {
  const auto now = std::chrono::steady_clock::now();
  if (now - last_ < std::chrono::milliseconds(20)) return;
  last_ = now;
  beat_();
}

}  // namespace varve::storage
