#pragma once

#include <memory>

#include "engines/algorithms/graph_context.h"
#include "storage/hybrid/version_cursor.h"

namespace varve::engines {

/// Switches one graph from version to version, for a kernel to run afresh on each.
class Traveler {
 public:
  /// The source must have every version that will be asked for.
  Traveler(std::shared_ptr<const storage::VersionSource> source,
           std::shared_ptr<const storage::Names> names, std::size_t cache_bytes);

  /// The context is at that version until the next call.
  GraphContext& switch_to(storage::VersionNumber version);

 private:
  storage::VersionCursor cursor_;
  GraphContext context_;
};

}  // namespace varve::engines
