#pragma once

#include "engines/kairos/grouping.h"
#include "engines/stopwatch.h"
#include "storage/hybrid/version_cursor.h"
#include "storage/hybrid/version_group.h"
#include "varve/run.h"

namespace varve::engines {

/// Works through a range in order: in groups of similar versions where the engine is kairos, and
/// else one version at a time. It keeps the run's statistics and reports its progress.
class RangeRun {
 public:
  RangeRun(const std::shared_ptr<const storage::Store>& store,
           std::span<const storage::VersionNumber> versions, const RunOptions& options);

  void run(GroupLimits limits, storage::FunctionRef<void(const storage::VersionCursor&)> alone,
           storage::FunctionRef<void(storage::VersionGroup&, std::size_t memory_bytes)> together);

  /// Must wrap the callback for each version.
  void deliver(bool shared, storage::FunctionRef<void()> call_back);
  /// Throws where the caller has cancelled.
  void report_progress() const;
  RunStats& stats() { return stats_; }

 private:
  std::shared_ptr<const storage::VersionSource> source_;
  std::span<const storage::VersionNumber> versions_;
  const RunOptions& options_;
  RunStats stats_;
  Stopwatch clock_;
};

/// The versions, with only the edges that the options ask for.
std::shared_ptr<const storage::VersionSource> source_for(
    const std::shared_ptr<const storage::Store>& store, const RunOptions& options);

}  // namespace varve::engines
