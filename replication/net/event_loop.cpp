#include "replication/net/event_loop.h"

#include <kj/debug.h>

namespace varve::replication {

std::shared_ptr<EventLoop> EventLoop::of_this_thread() {
  thread_local std::weak_ptr<EventLoop> known;
  auto loop = known.lock();
  if (!loop) loop = std::make_shared<EventLoop>();
  known = loop;
  return loop;
}

void EventLoop::wait(kj::Promise<void> promise, Tick tick) {
  const Silence silence;
  bool is_done = false;
  auto forked = promise.then([&] { is_done = true; }).fork();
  for (;;) {
    forked.addBranch()
        .exclusiveJoin(io_.provider->getTimer().afterDelay(100 * kj::MILLISECONDS))
        .wait(io_.waitScope);
    if (is_done) return;
    tick();
  }
}

}  // namespace varve::replication
