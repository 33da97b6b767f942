#pragma once

#include <optional>
#include <span>

#include "engines/csm/job.h"
#include "engines/csm/launch/child.h"
#include "engines/csm/launch/frames.h"
#include "varve/replication.h"

namespace varve::engines {

/// The path of the program's worker.
std::string find_worker(const DistributedProgram& program);

/// With `pins_ranks`, each host gets one rank, in order.
std::vector<std::string> mpirun_command(const ClusterOptions& options,
                                        const std::vector<std::string>& worker,
                                        bool pins_ranks = false);

/// Serves the database to a job's ranks, and points the job there. So the graph is cut once, and no
/// rank maps it.
Server serve_job(const Database& database, Job& job, ServeOptions options);

/// Sorts out what comes from mpirun.
class Hearing {
 public:
  /// Passes values and reports on to `output`, and returns the number of parts once the ranks have
  /// started.
  std::optional<std::uint32_t> hear(std::string_view line, RankOutput& output);

  /// The first that a rank reported.
  const std::optional<Error>& error() const { return error_; }
  /// The lines that were no frames, to end a sentence with.
  std::string what_was_said() const { return said_.empty() ? "" : ". It said:" + said_; }

 private:
  std::optional<Error> error_;
  std::string said_;
};

}  // namespace varve::engines
