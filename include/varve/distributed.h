// Runs that are spread over processes and hosts. Link varve::distributed; the workers bring MPI.
#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "varve/partition.h"

namespace varve {

/// A built-in algorithm, or the path of a worker of your own.
using DistributedProgram = std::variant<Algorithm, std::filesystem::path>;

struct ClusterOptions {
  unsigned ranks = 2;
  /// As mpirun takes them: NAME or NAME:SLOTS. Without any, the ranks run here.
  std::vector<std::string> hosts = {};
  unsigned threads = 0;  ///< Of each rank. 0 shares a host's cores among its ranks.
  /// 0 means as many as a checkpoint has, or else one for each rank.
  std::uint32_t parts = 0;
  PartitionMethod method = PartitionMethod::ginger;
  /// As in PartitionOptions. A heat needs the database to be here, and no `hosts`.
  std::uint32_t hot_parts = 0;
  std::shared_ptr<const Heat> heat = {};
  std::vector<std::string> edge_types = {};  ///< As in RunOptions.

  /// Each iteration waits for its round of sync.
  bool bulk_synchronous = false;
  /// Whether a vertex sees what others did earlier in the same iteration. By default it does,
  /// unless the run is bulk-synchronous.
  std::optional<bool> locally_asynchronous = {};
  /// A vertex's state is read when it is sent, and not when the round starts, if the program
  /// allows.
  bool deferred_switching = false;

  std::filesystem::path checkpoint = {};  ///< A folder, or empty for none.
  std::chrono::milliseconds checkpoint_every = std::chrono::seconds(30);
  /// How often the run starts again after a rank has died, and on how many ranks; 0 means as many.
  unsigned restarts = 3;
  unsigned restart_ranks = 0;

  /// For an address. Its progress callback is the run's.
  ConnectOptions connect = {};
};

struct ClusterStats : RunStats {
  std::uint64_t rounds = 0;      ///< Of sync.
  std::uint64_t bytes = 0;       ///< That those sent between ranks.
  std::uint64_t peak_bytes = 0;  ///< The most memory that one rank had resident.
  unsigned restarts = 0;
};

/// As Database::run(), through mpirun. With `hosts`, each must have the database at the same path.
ClusterStats run_distributed(const Database& database, const DistributedProgram& program,
                             std::string_view range, const ResultCallback& on_result,
                             const ClusterOptions& options = {});

/// The same on a replica, from which each rank fetches its parts.
ClusterStats run_distributed(std::string_view address, const DistributedProgram& program,
                             std::string_view range, const ResultCallback& on_result,
                             const ClusterOptions& options = {});

}  // namespace varve
