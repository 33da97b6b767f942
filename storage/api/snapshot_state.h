#pragma once

#include <memory>

#include "storage/store.h"
#include "varve/snapshot.h"

namespace varve::detail {

struct SnapshotState {
  std::shared_ptr<const storage::Store> store;
  storage::VersionRecord record;
  std::shared_ptr<const storage::Names> names;
  storage::LayeredGraph graph;

  /// Version 0 gives the empty graph.
  static Snapshot open(std::shared_ptr<const storage::Store> store, storage::VersionRecord record);
  static const SnapshotState& of(const Snapshot& snapshot) { return *snapshot.state_; }
};

}  // namespace varve::detail
