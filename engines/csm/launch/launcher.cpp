
#include <fmt/format.h>

#include "engines/algorithms/settings.h"
#include "engines/csm/collector.h"
#include "engines/csm/launch/mpirun.h"
#include "replication/sync/link.h"
#include "storage/history/revisions.h"
#include "storage/util/report_progress.h"
#include "storage/util/text.h"
#include "varve/replication.h"

namespace varve {
namespace {

/// The range by ids, so that it means the same after a restart.
std::string pinned_range(const std::vector<Version>& versions) {
  std::string range;
  for (std::size_t first = 0, last = 0; first < versions.size(); first = ++last) {
    while (last + 1 < versions.size() && !versions[last + 1].parents.empty() &&
           versions[last + 1].parents[0] == versions[last].id)
      ++last;
    range += (first == 0 ? "" : ",") + versions[first].id.to_string() +
             (last == first ? "" : "::" + versions[last].id.to_string());
  }
  return range;
}

class Launcher {
 public:
  Launcher(engines::Job job, const DistributedProgram& program, const ResultCallback& on_result)
      : job_(std::move(job)),
        collector_(job_.algorithm, on_result),
        worker_(engines::find_worker(program)) {
    replication::Link(job_.address, job_.options.connect).use([&](replication::Peer& peer) {
      versions_ = peer.versions(job_.range);
    });
    job_.range = pinned_range(versions_);
  }

  ClusterStats run() {
    std::vector<std::string> notes;
    while (!versions_.empty() && !attempt()) {
      if (notes.size() == job_.options.restarts) {
        throw Error(
            ErrorKind::io,
            fmt::format("a rank died, after {}{}", storage::counted(notes.size(), "restart"),
                        hearing_.what_was_said()),
            "check the hosts' memory and logs; --restarts allows more");
      }
      if (job_.options.restart_ranks != 0) job_.options.ranks = job_.options.restart_ranks;
      job_.first = collector_.versions_done();
      notes.push_back("a rank died, so the run started again on " +
                      storage::counted(job_.options.ranks, "rank"));
    }
    ClusterStats stats = collector_.stats();
    stats.restarts = static_cast<unsigned>(notes.size());
    stats.notes.insert(stats.notes.begin(), notes.begin(), notes.end());
    return stats;
  }

 private:
  /// Returns whether all versions are done.
  bool attempt() {
    hearing_ = {};
    bool has_started = false;
    const auto hear = [&](std::string_view line) {
      const auto parts = hearing_.hear(line, collector_);
      if (parts) collector_.start(versions_, job_.options.parts = *parts);
      has_started |= parts.has_value();
    };
    engines::Child mpirun(engines::mpirun_command(job_.options, {worker_, "--launched"}));
    mpirun.send(engines::Frame{engines::FrameKind::job, job_.encode()}.to_line());
    while (mpirun.step(hear, hear))
      storage::report_progress(job_.options.connect.progress,
                               {"Running", collector_.versions_done(), versions_.size()});
    if (hearing_.error()) throw Error(*hearing_.error());
    if (has_started) return collector_.versions_done() == versions_.size();
    throw Error(ErrorKind::network, "mpirun could not start the workers" + hearing_.what_was_said(),
                job_.options.hosts.empty()
                    ? "check that it is Open MPI's, and that the worker was built with that"
                    : "check that each host answers ssh without a password, and has Open MPI and "
                      "the worker at the same paths");
  }

  engines::Job job_;
  engines::Collector collector_;
  std::string worker_;
  std::vector<Version> versions_;
  engines::Hearing hearing_;
};

void refuse_heat(const ClusterOptions& options) {
  if (options.heat)
    throw Error(ErrorKind::invalid_argument, "a heat does not travel to other hosts",
                "give it to the replica, with 'varve serve --heat', and run with --from");
}

engines::Job job_for(std::string address, const DistributedProgram& program, std::string_view range,
                     const ClusterOptions& options) {
  const auto* algorithm = std::get_if<Algorithm>(&program);
  engines::Job job{std::move(address), std::string(range),
                   algorithm != nullptr ? std::optional(*algorithm) : std::nullopt, options};
  engines::check_job(job);
  for (std::filesystem::path* path : {&job.options.checkpoint, &job.options.connect.tls_ca}) {
    if (!path->empty()) *path = std::filesystem::absolute(*path);
  }
  return job;
}

}  // namespace

ClusterStats run_distributed(std::string_view address, const DistributedProgram& program,
                             std::string_view range, const ResultCallback& on_result,
                             const ClusterOptions& options) {
  refuse_heat(options);
  return Launcher(job_for(replication::lasting_address(address), program, range, options), program,
                  on_result)
      .run();
}

ClusterStats run_distributed(const Database& database, const DistributedProgram& program,
                             std::string_view range, const ResultCallback& on_result,
                             const ClusterOptions& options) {
  if (!options.hosts.empty()) refuse_heat(options);
  const auto& folder = detail::folder_of(database);
  engines::Job job = job_for(folder->path(), program, range, options);
  const auto names = folder->current()->names();
  auto doubts = engines::doubtful_options({.edge_types = options.edge_types}, *names);
  if (job.algorithm)
    std::ranges::copy(engines::doubtful_settings(*job.algorithm, *names),
                      std::back_inserter(doubts));
  std::optional<Server> server;
  if (options.hosts.empty()) {
    job.options.connect = {.progress = options.connect.progress};
    server = engines::serve_job(database, job, {.listen = "127.0.0.1:0"});
    static_cast<void>(storage::resolve_range(*folder->current(),
                                             range));  // Its errors should not name the server.
  }
  ClusterStats stats = Launcher(std::move(job), program, on_result).run();
  stats.notes.insert(stats.notes.begin(), doubts.begin(), doubts.end());
  return stats;
}

}  // namespace varve
