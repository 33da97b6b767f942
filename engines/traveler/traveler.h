#pragma once

#include <memory>
#include <span>

#include "engines/algorithms/change_tracker.h"
#include "engines/algorithms/graph_context.h"
#include "varve/algorithms.h"
#include "varve/run.h"

namespace varve::engines {

/// Switches one graph from version to version, and runs the kernel afresh on each.
class Traveler {
 public:
  /// The store must have every version that will be asked for.
  Traveler(const std::shared_ptr<const storage::Store>& store, Algorithm algorithm,
           const RunOptions& options);

  void run(storage::VersionNumber version, const ResultCallback& on_result);
  const RunStats& stats() const { return stats_; }

 private:
  Algorithm algorithm_;
  storage::VersionCursor cursor_;
  GraphContext context_;
  ChangeTracker tracker_;
  RunStats stats_{.engine = "traveler"};
};

}  // namespace varve::engines
