#include "tools/cli/interrupts.h"

#include <atomic>
#include <csignal>

namespace varve::cli {
namespace {

std::atomic<int> received = 0;

}  // namespace

void defer_interrupts() {
  struct sigaction action = {};
  action.sa_handler = [](int signal) { received = signal; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGINT, SIGTERM}) ::sigaction(signal, &action, nullptr);
}

void expect_interrupt() {
  received = 0;
  struct sigaction action = {};
  action.sa_handler = [](int signal) { received = signal; };
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  ::sigaction(SIGINT, &action, nullptr);
}

int pending_interrupt() { return received; }

}  // namespace varve::cli
