#pragma once

#include <chrono>
#include <memory>
#include <optional>

#include <kj/async-io.h>

#include "storage/util/function_ref.h"

namespace varve::replication {

using Clock = std::chrono::steady_clock;

/// The calling thread's KJ loop. KJ's own log is silent during a wait.
class EventLoop {
 public:
  /// Called ten times a second during a wait. It ends the wait by throwing.
  using Tick = storage::FunctionRef<void()>;

  static std::shared_ptr<EventLoop> of_this_thread();

  kj::Network& network() { return io_.provider->getNetwork(); }
  /// The socket stays the caller's.
  kj::Own<kj::AsyncIoStream> wrap(int socket) { return io_.lowLevelProvider->wrapSocketFd(socket); }

  void wait(kj::Promise<void> promise, Tick tick);

  template <class T>
  T wait(kj::Promise<T> promise, Tick tick) {
    std::optional<T> result;
    wait(promise.then([&](T&& value) { result.emplace(kj::mv(value)); }), tick);
    return kj::mv(*result);
  }

 private:
  struct Silence : kj::ExceptionCallback {
    void logMessage(kj::LogSeverity /*severity*/, const char* /*file*/, int /*line*/, int /*depth*/,
                    kj::String&& /*text*/) override {}
  };

  kj::AsyncIoContext io_ = kj::setupAsyncIo();
};

}  // namespace varve::replication
