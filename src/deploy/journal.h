#pragma once

#include <map>

#include "replication/placement/fleet.h"
#include "storage/files/file_lock.h"
#include "varve/deploy.h"

namespace varve::deploying {

/// A machine that may be costing money.
struct Held {
  Machine machine;
  std::string host;  ///< Empty until it has started.
};

/// All that a deployment needs to go on after a crash.
struct DeployState {
  std::string name;
  std::string task;  ///< What it runs, where and how. Another deployment's folder is refused.

  /// The version that the cut was made on, or empty before the first.
  std::string anchor;
  std::uint64_t anchor_bulk = 0;
  std::uint32_t hot_parts = 0;
  placement::Fleet fleet;
  std::map<std::uint64_t, Held> held;

  /// The version of the last checkpoint, and those that ran since: what new ranks replay.
  std::vector<std::string> trail;
  std::uint64_t trail_ordinal = 0;  ///< The place of its first among the versions of this cut.
  std::string last_done;
};

/// A deployment's folder, which one process holds at a time. Each write is atomic and durable.
class Journal {
 public:
  explicit Journal(const DeployOptions& options);

  DeployState state;
  void save() const;

  /// That of the cut, where it has hot parts.
  void save_heat(const Heat& heat) const;
  Heat heat() const;

 private:
  std::filesystem::path folder_;
  storage::FileLock lock_;
};

}  // namespace varve::deploying
