#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <iostream>

#include "engines/stopwatch.h"
#include "storage/util/parallel.h"
#include "tools/cli/command_line.h"
#include "tools/cli/faults.h"
#include "tools/cli/interrupts.h"

namespace varve::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kWrongUsage = 2;
constexpr std::uint64_t kMaxThreads = 1024;

void run(std::vector<std::string> words) {
  const std::vector<Command> commands = all_commands();
  auto invocation = parse_command_line(commands, std::move(words));
  if (!invocation) return;
  Context context(std::move(invocation->arguments));
  const auto threads = context.arguments().count("--threads", 1, kMaxThreads);
  engines::Stopwatch clock;
  storage::ThreadPool(static_cast<unsigned>(threads.value_or(0))).run([&] {
    invocation->command->run(context);
  });
  if (context.arguments().has("--timings")) context.say(fmt::format("total: {:.6f}", clock.lap()));
}

bool reader_has_gone() {
  pollfd output{STDOUT_FILENO, 0, 0};
  return !std::cout && ::poll(&output, 1, 0) == 1 && (output.revents & (POLLERR | POLLHUP)) != 0;
}

int fail(std::string_view message, std::string_view hint, int status) {
  std::cerr << "error: " << message << '\n';
  if (!hint.empty()) std::cerr << "hint: " << hint << '\n';
  return status;
}

}  // namespace
}  // namespace varve::cli

int main(int argc, char** argv) {
  using namespace varve::cli;
  // Both then show as failed writes.
  for (const int signal : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(signal, SIG_IGN));
  report_faults();
  try {
    run({argv + 1, argv + argc});
    return 0;
  } catch (const varve::Error& error) {
    if (reader_has_gone()) return 0;
    const int status =
        fail(error.what(), error.hint(),
             error.kind() == varve::ErrorKind::invalid_argument ? kWrongUsage : kFailure);
    if (pending_interrupt() != 0) static_cast<void>(std::raise(pending_interrupt()));
    return status;
  } catch (const std::bad_alloc&) {
    return fail("out of memory", "free some, or raise the limit on address space", kFailure);
  } catch (const std::exception& error) {
    return fail(error.what(), "", kFailure);
  }
}
