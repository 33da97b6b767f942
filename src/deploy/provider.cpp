#include <fmt/format.h>

#include "engines/csm/job.h"
#include "engines/csm/launch/child.h"
#include "src/deploy/provider.h"
#include "storage/files/file.h"
#include "storage/util/text.h"

namespace varve::deploying {
namespace {

std::string program_of(const std::vector<std::string>& command) {
  if (const auto program = engines::find_program(command.front())) return *program;
  throw Error(ErrorKind::not_found, "there is no program " + storage::in_quotes(command.front()),
              "check its path, and that it may be run; no shell reads the command");
}

/// Returns the last line that it printed.
std::string run_command(std::vector<std::string> words, std::initializer_list<std::string> more) {
  words.front() = program_of(words);
  words.insert(words.end(), more);
  std::string printed;
  std::string complaint;
  const auto keep_in = [](std::string& last) {
    return [&last](std::string_view line) {
      if (!storage::trimmed(line).empty()) last = storage::trimmed(line);
    };
  };
  engines::Child child(words);
  child.end_input();
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(15);
  while (child.step(keep_in(printed), keep_in(complaint))) {
    if (std::chrono::steady_clock::now() > deadline)
      throw Error(ErrorKind::io, storage::in_quotes(words.front()) + " ran for over 15 minutes",
                  "have it fail sooner");
  }
  if (child.has_succeeded()) return printed;
  throw Error(ErrorKind::io,
              fmt::format("{} failed for {}: {}", storage::printable(words.front()), *more.begin(),
                          complaint.empty() ? "it said nothing" : storage::printable(complaint)),
              "try the command by hand");
}

}  // namespace

Provider::Provider(const DeployOptions& options, std::string name)
    : options_(options),
      name_(std::move(name)),
      notices_(std::filesystem::absolute(options.folder) / "notices") {
  if (options.start_host.empty() != options.stop_host.empty())
    throw Error(ErrorKind::invalid_argument, "--start-host and --stop-host go together",
                "give both, or neither for ranks on this host");
  if (!is_local()) {
    program_of(options.start_host);
    program_of(options.stop_host);
  }
  std::error_code failure;
  if (std::filesystem::create_directory(notices_, failure); failure)
    throw storage::io_error("create", notices_, failure.value());
}

std::string Provider::id_of(const Machine& machine) const {
  return fmt::format("{}-{}", name_, machine.number);
}

std::filesystem::path Provider::notice_of(const Machine& machine) const {
  return notices_ / id_of(machine);
}

bool Provider::has_notice(const Machine& machine) const {
  std::error_code unknown;
  return std::filesystem::exists(notice_of(machine), unknown);
}

std::string Provider::start(const Machine& machine) const {
  if (is_local()) return "localhost";
  std::string host = run_command(
      options_.start_host,
      {id_of(machine), machine.type, machine.zone, machine.is_spot ? "spot" : "on-demand",
       machine.bid ? fmt::format("{:.6f}", *machine.bid) : "", notice_of(machine)});
  if (engines::is_host(host)) return host;
  throw Error(ErrorKind::io,
              fmt::format("--start-host printed {}, which is not a host", storage::in_quotes(host)),
              "have it print the host's name or address as its last line");
}

void Provider::stop(const Machine& machine, const std::string& host) const {
  if (!is_local()) run_command(options_.stop_host, {id_of(machine), host});
  storage::discard(notice_of(machine));
}

}  // namespace varve::deploying
