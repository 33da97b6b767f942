#include "tools/cli/faults.h"

#include <unistd.h>
#include <cerrno>
#include <csignal>
#include <exception>
#include <new>
#include <string_view>
#include "storage/catalog/catalog.h"

namespace varve::cli {
namespace {

void write_error(std::string_view text) {
  std::ignore = ::write(STDERR_FILENO, text.data(), text.size());
}

/// Safe in a signal handler. Stored data needs no clean-up: the process may die at any moment.
[[noreturn]] void exit_with(std::string_view cause, std::string_view hint) {
  for (const std::string_view part :
       std::initializer_list<std::string_view>{"error: ", cause, "\nhint: ", hint, "\n"})
    write_error(part);
  ::_exit(1);
}

void on_fault(int signal) {
  // glibc aborts where it has no memory to note a thread-local object's destructor.
  if (signal == SIGABRT && errno == ENOMEM)
    exit_with("out of memory", "free some, or raise the limit on address space");
  if (storage::inside_catalog()) {
    exit_with("the database is damaged: a page of its catalogue is malformed",
              "run 'varve verify', and restore the database from a copy");
  }
  if (signal == SIGBUS) {
    exit_with("a file of the database was cut short, or its disk failed, while it was being read",
              "run 'varve verify'");
  }
  std::ignore = std::raise(signal);
}

/// oneTBB throws where nothing can catch it when a thread does not start.
[[noreturn]] void on_terminate() {
  try {
    if (std::current_exception()) throw;
  } catch (const std::exception& error) {
    exit_with(error.what(),
              "free some memory, raise the limit on address space, or use --threads 1");
  }
  std::abort();
}

}  // namespace

void report_faults() {
  struct sigaction action = {};
  action.sa_handler = on_fault;
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE}) ::sigaction(signal, &action, nullptr);
  std::set_terminate(on_terminate);
}

}  // namespace varve::cli
