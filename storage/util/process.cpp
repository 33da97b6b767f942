#include "storage/util/process.h"

#include <pthread.h>

#include <atomic>

#include <cstdlib>
#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::storage {
namespace {

/// Unlike getpid(), reading it takes no system call.
std::atomic<unsigned> forks_so_far = 0;

}  // namespace

ProcessMark::ProcessMark() : forks_(forks_so_far) {
  [[maybe_unused]] static const int kWatching =
      ::pthread_atfork(nullptr, nullptr, [] { ++forks_so_far; });
}

bool ProcessMark::forked() const { return forks_ != forks_so_far.load(std::memory_order_relaxed); }

void ProcessMark::check() const {
  if (!forked()) return;
  throw Error(ErrorKind::invalid_argument, "the database was opened before this process forked",
              "open it again in the child");
}

std::string environment_text(const char* name) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::string(trimmed(text)) : "";
}

}  // namespace varve::storage
