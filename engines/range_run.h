#pragma once

#include <functional>
#include <memory>
#include <span>

#include "engines/engine_choice.h"
#include "engines/explanation.h"
#include "engines/incremental/incremental.h"
#include "engines/stopwatch.h"
#include "engines/traveler/traveler.h"
#include "storage/hybrid/version_group.h"
#include "storage/store.h"

namespace varve::engines {

/// How each engine runs one algorithm. Those that its EngineFit rules out may be empty.
struct EngineWork {
  std::function<void(GraphContext&)> alone = {};
  std::function<void(storage::VersionGroup&, std::size_t memory_bytes)> together = {};
  /// The first makes the phases, and the second delivers what they hold.
  std::function<std::unique_ptr<Phases>(GraphContext&)> make_phases = {};
  std::function<void(const Version&, const Phases&)> deliver_repaired = {};
};

/// Works through a range in order, on whichever engine suits its next versions. It keeps the run's
/// statistics and reports its progress.
class RangeRun {
 public:
  RangeRun(const std::shared_ptr<const storage::Store>& store,
           std::span<const storage::VersionNumber> versions, const RunOptions& options);

  void run(const EngineFit& fit, const EngineWork& work);
  /// Must wrap the callback for each version.
  void deliver(bool shared, storage::FunctionRef<void()> call_back);
  /// Throws where the caller has cancelled.
  void report_progress() const;
  RunStats& stats() { return stats_; }

 private:
  void travel(const storage::VersionRecord& version, const EngineWork& work);
  void repair(storage::VersionRecord version, const EngineFit& fit, const EngineWork& work);
  void note_loading(double seconds);

  std::shared_ptr<const storage::VersionSource> source_;
  std::shared_ptr<const storage::Names> names_;
  std::span<const storage::VersionNumber> versions_;
  const RunOptions& options_;
  RunStats stats_;
  Explanation explanation_;
  Stopwatch clock_;
  // Only one engine holds a graph at a time.
  std::optional<Traveler> traveler_;
  std::optional<Incremental> incremental_;
  std::unique_ptr<Phases> phases_;
  storage::VersionRecord repaired_;
};

}  // namespace varve::engines
