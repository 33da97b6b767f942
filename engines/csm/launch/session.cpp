#include "engines/csm/launch/session.h"
#include "storage/catalog/version_record.h"

namespace varve::engines {
namespace {

/// It throws for a bad job, before anything is started.
Job& taking_orders(Job& job) {
  job.takes_orders = true;
  check_job(job);
  return job;
}

}  // namespace

Session::Session(const Database& database, Job job, ServeOptions serve)
    : server_(serve_job(database, taking_orders(job), std::move(serve))),
      mpirun_(mpirun_command(job.options, {find_worker(Algorithm()), "--launched"}, true)) {
  mpirun_.send(Frame{FrameKind::job, job.encode()}.to_line());
}

Session::~Session() {
  // Ranks that are asked to end do so much sooner than mpirun would end them.
  if (is_busy_) return;
  mpirun_.send(Frame{FrameKind::job, {}}.to_line());
  const auto ignore = [](std::string_view) {};
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(3);
  while (mpirun_.step(ignore, ignore) && std::chrono::steady_clock::now() < deadline) {
  }
}

void Session::finish_version(const VersionReport& report) {
  answer_.report = report;
  is_busy_ = false;
}

bool Session::is_alive() {
  const auto hear = [&](std::string_view line) { hearing_.hear(line, *this); };
  if (mpirun_.step(hear, hear)) return true;
  const auto& error = hearing_.error();
  if (error && error->kind() != ErrorKind::network && error->kind() != ErrorKind::io)
    throw Error(*error);
  return false;
}

std::string Session::last_words() const {
  return hearing_.error() ? std::string(": ") + hearing_.error()->what() : hearing_.what_was_said();
}

bool Session::order(std::string bytes, storage::FunctionRef<bool()> goes_on) {
  answer_ = {};
  is_busy_ = true;
  mpirun_.send(Frame{FrameKind::job, std::move(bytes)}.to_line());
  while (is_busy_ && goes_on() && is_alive()) {
  }
  return !is_busy_;
}

std::optional<Session::Answer> Session::run(const Version& version,
                                            storage::FunctionRef<bool()> goes_on) {
  storage::ByteWriter bytes;
  storage::write_version(bytes.raw(Order::run), version);
  return order(bytes.take(), goes_on) ? std::optional(std::move(answer_)) : std::nullopt;
}

bool Session::checkpoint(storage::FunctionRef<bool()> goes_on) {
  return order(storage::ByteWriter().raw(Order::checkpoint).take(), goes_on);
}

bool host_answers(const std::string& host) {
  Child probe(mpirun_command({.ranks = 1, .hosts = {host}}, {find_worker(Algorithm()), "--help"}));
  const auto ignore = [](std::string_view) {};
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (probe.step(ignore, ignore) && std::chrono::steady_clock::now() < deadline) {
  }
  return probe.has_succeeded();
}

}  // namespace varve::engines
