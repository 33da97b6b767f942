#include <random>

#include <fmt/format.h>
#include <unistd.h>

#include "engines/algorithms/settings.h"
#include "engines/csm/collector.h"
#include "engines/csm/launch/child.h"
#include "engines/csm/launch/frames.h"
#include "replication/sync/link.h"
#include "storage/history/revisions.h"
#include "storage/util/report_progress.h"
#include "storage/util/text.h"
#include "varve/detail/wire.h"
#include "varve/replication.h"

namespace varve {
namespace {

using engines::FrameKind;

std::string find_mpirun() {
  const char* chosen = std::getenv("VARVE_MPIRUN");
  for (const char* name :
       chosen != nullptr ? std::vector{chosen} : std::vector{"mpirun.openmpi", "mpirun"}) {
    if (const auto path = engines::find_program(name)) return *path;
  }
  throw Error(ErrorKind::not_found, "the csm engine needs Open MPI, and its mpirun was not found",
              "install it, as with 'apt install openmpi-bin'; or name it in $VARVE_MPIRUN");
}

std::string find_worker(const DistributedProgram& program) {
  std::error_code unknown;
  const char* chosen = std::getenv("VARVE_WORKER");
  std::vector<std::string> names = {
      std::filesystem::read_symlink("/proc/self/exe", unknown).replace_filename("varve-worker"),
      "varve-worker"};
  if (chosen != nullptr) names = {chosen};
  if (const auto* own = std::get_if<std::filesystem::path>(&program)) names = {*own};
  for (const std::string& name : names) {
    if (const auto path = engines::find_program(name)) return *path;
  }
  throw Error(
      ErrorKind::not_found, "there is no worker " + storage::in_quotes(names.back()),
      "check its path; varve-worker belongs beside this program, on $PATH or in $VARVE_WORKER");
}

std::vector<std::string> mpirun_command(const ClusterOptions& options, const std::string& worker) {
  std::vector<std::string> words = {
      find_mpirun(), "--oversubscribe", "--bind-to", "none", "-n", std::to_string(options.ranks)};
  if (::geteuid() == 0) words.emplace_back("--allow-run-as-root");
  const auto suggest = [&](const std::string& setting, const char* value) {
    if (std::getenv(("OMPI_MCA_" + setting).c_str()) == nullptr)
      words.insert(words.end(), {"--mca", setting, value});
  };
  if (options.hosts.empty()) {
    suggest("pml", "ob1");
    suggest("btl", "self,vader");
    suggest("oob_tcp_if_include", "lo");
    suggest("btl_vader_single_copy_mechanism", "none");  // Containers forbid the other ways.
  } else {
    words.insert(words.end(),
                 {"--host", fmt::format("{}", fmt::join(options.hosts, ",")), "--map-by", "node"});
    if (std::getenv("OMPI_MCA_plm_rsh_agent") == nullptr)
      suggest("plm_rsh_args", "-oBatchMode=yes -oConnectTimeout=20");
  }
  words.insert(words.end(), {worker, "--launched"});
  return words;
}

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
      : job_(std::move(job)), collector_(job_.algorithm, on_result), worker_(find_worker(program)) {
    replication::Link(job_.address, job_.options.connect).use([&](replication::Peer& peer) {
      versions_ = peer.versions(job_.range);
    });
    job_.range = pinned_range(versions_);
  }

  ClusterStats run() {
    std::vector<std::string> notes;
    while (!versions_.empty() && !attempt()) {
      if (notes.size() == job_.options.restarts) {
        throw Error(ErrorKind::io,
                    fmt::format("a rank died, after {}{}",
                                storage::counted(notes.size(), "restart"), what_mpirun_said()),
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
    has_started_ = false;
    said_.clear();
    engines::Child mpirun(mpirun_command(job_.options, worker_));
    mpirun.talk(
        engines::Frame{FrameKind::job, job_.encode()}.to_line(),
        [&](std::string_view line) { hear(line); },
        [&] {
          storage::report_progress(job_.options.connect.progress,
                                   {"Running", collector_.versions_done(), versions_.size()});
        });
    if (error_) throw Error(*error_);
    if (has_started_) return collector_.versions_done() == versions_.size();
    throw Error(ErrorKind::network, "mpirun could not start the workers" + what_mpirun_said(),
                job_.options.hosts.empty()
                    ? "check that it is Open MPI's, and that the worker was built with that"
                    : "check that each host answers ssh without a password, and has Open MPI and "
                      "the worker at the same paths");
  }

  void hear(std::string_view line) {
    constexpr std::size_t kMostSaid = 1000;
    const auto frame = engines::Frame::parse(line);
    if (!frame) {
      if (said_.size() < kMostSaid && !storage::trimmed(line).empty() && !line.starts_with("-----"))
        said_ += "\n  " + storage::printable(line.substr(0, kMostSaid));
      return;
    }
    std::string_view in = frame->bytes;
    if (frame->kind == FrameKind::start) {
      has_started_ = true;
      job_.options.parts = detail::take<std::uint32_t>(in);
      collector_.start(versions_, job_.options.parts);
    } else if (frame->kind == FrameKind::values) {
      collector_.add_values(in);
    } else if (frame->kind == FrameKind::report) {
      collector_.finish_version(detail::take<engines::VersionReport>(in));
    } else if (!error_) {
      error_ = error_in(*frame);
    }
  }

  std::string what_mpirun_said() const { return said_.empty() ? "" : ". It said:" + said_; }

  engines::Job job_;
  engines::Collector collector_;
  std::string worker_;
  std::vector<Version> versions_;
  bool has_started_ = false;
  std::optional<Error> error_;
  std::string said_;
};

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
  return Launcher(job_for(replication::lasting_address(address), program, range, options), program,
                  on_result)
      .run();
}

ClusterStats run_distributed(const Database& database, const DistributedProgram& program,
                             std::string_view range, const ResultCallback& on_result,
                             const ClusterOptions& options) {
  const auto& folder = detail::folder_of(database);
  engines::Job job = job_for(folder->path(), program, range, options);
  const auto names = folder->current()->names();
  auto doubts = engines::doubtful_options({.edge_types = options.edge_types}, *names);
  if (job.algorithm)
    std::ranges::copy(engines::doubtful_settings(*job.algorithm, *names),
                      std::back_inserter(doubts));
  // Ranks on this host get their parts from here, so that the graph is cut once and none of them
  // maps it.
  std::optional<Server> server;
  if (options.hosts.empty()) {
    std::random_device entropy;
    const std::string token =
        fmt::format("{:08x}{:08x}{:08x}{:08x}", entropy(), entropy(), entropy(), entropy());
    server.emplace(
        database, ServeOptions{.listen = "127.0.0.1:0",
                               .token = token,
                               .max_connections = 2 * (options.ranks + options.restart_ranks) + 2});
    job.address = server->address();
    job.options.connect = {
        .token = token, .timeout = std::chrono::days(1), .progress = options.connect.progress};
    static_cast<void>(storage::resolve_range(*folder->current(),
                                             range));  // Its errors should not name the server.
  }
  ClusterStats stats = Launcher(std::move(job), program, on_result).run();
  stats.notes.insert(stats.notes.begin(), doubts.begin(), doubts.end());
  return stats;
}

}  // namespace varve
