#pragma once

#include "storage/version_source.h"

namespace varve::engines {

/// What makes it worth running versions together.
struct GroupLimits {
  /// The largest change from one version to the next, as a share of the graph.
  double step_share = 1;
  /// The algorithm's state for a vertex, of which each halving of a group may keep a copy.
  std::size_t vertex_bytes = 0;
  /// 0 means 16 bytes for each element of the graph, and at least 512 MiB.
  std::size_t memory_bytes = 0;

  std::size_t memory_for(const storage::VersionRecord& version) const;
};

/// The first of the versions, and as many of the next ones as are like it.
std::vector<storage::VersionRecord> next_group(const storage::VersionSource& store,
                                               std::span<const storage::VersionNumber> versions,
                                               const GroupLimits& limits);

}  // namespace varve::engines
