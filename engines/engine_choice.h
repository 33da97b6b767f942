// Which engine takes the next versions of a range. docs/engines.md gives the rules.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "engines/kairos/grouping.h"
#include "varve/algorithms.h"
#include "varve/run.h"

namespace varve::engines {

/// What the engines can do for one algorithm. Traveler can run any.
struct EngineFit {
  std::string name;
  std::optional<GroupLimits> groups = {};
  /// The largest change that is worth repairing, as a share of the graph.
  std::optional<double> repair_share = {};
  /// Along a line, a larger change than this is better shared in a group than repaired.
  double group_share = 0;
  /// Where vertices have few edges, as roads do, a larger change moves too much of the answer for a
  /// group.
  std::optional<double> sparse_group_share = {};
  /// In place of `group_share` where vertices have many edges and a step removes some: each repair
  /// then waits for long lists to be patched.
  std::optional<double> dense_group_share = {};
};

EngineFit fit_of(const Algorithm& algorithm);
/// Throws where the options name an engine that cannot run it, or settings of another engine.
void check_engine(const EngineFit& fit, const RunOptions& options);
const char* engine_name(Engine engine);

struct EngineChoice {
  Engine engine;
  std::vector<storage::VersionRecord> versions;
  const char* because;
};

/// What the run has done so far.
struct RunSoFar {
  /// The version that the incremental engine has an answer for, if any.
  const storage::VersionRecord* repaired = nullptr;
  unsigned failed_repairs = 0;
};

/// `rest` are the versions that are still to run.
EngineChoice choose_engine(const storage::VersionSource& store,
                           std::span<const storage::VersionNumber> rest, const EngineFit& fit,
                           const RunOptions& options, const RunSoFar& so_far);

}  // namespace varve::engines
