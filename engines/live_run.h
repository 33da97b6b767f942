#pragma once

#include <memory>

#include "engines/algorithms/change_tracker.h"
#include "engines/explanation.h"
#include "engines/incremental/incremental.h"
#include "storage/store.h"

namespace varve::engines {

/// Keeps one algorithm's answer current while versions are committed. What has no repair runs
/// afresh on each.
class LiveRun {
 public:
  /// Throws for settings that are out of range, or for an engine that needs versions ahead.
  LiveRun(Algorithm algorithm, RunOptions options);

  /// The store may be of a later generation than the last.
  void advance(const std::shared_ptr<const storage::Store>& store,
               const storage::VersionRecord& version, const ResultCallback& on_result);
  RunStats stats() const;

 private:
  Algorithm algorithm_;
  RunOptions options_;
  double repair_share_;
  ChangeTracker tracker_;
  std::shared_ptr<const storage::Store> store_;
  std::optional<Incremental> engine_;
  std::unique_ptr<BuiltInPhases> phases_;
  Explanation explanation_;
  RunStats stats_;
};

}  // namespace varve::engines
