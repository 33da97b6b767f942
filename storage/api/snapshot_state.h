#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>

#include "storage/store.h"
#include "varve/snapshot.h"

namespace varve::detail {

/// The graph is opened when first read. So a diff opens none, and a commit has nothing left that
/// can fail once it is stored.
struct SnapshotState {
  /// Version 0 gives the empty graph.
  static Snapshot open(std::shared_ptr<const storage::Store> store, storage::VersionRecord record);
  static const SnapshotState& of(const Snapshot& snapshot) { return *snapshot.state_; }

  const std::shared_ptr<const storage::Store>& store() const { return store_; }
  const storage::VersionRecord& record() const { return record_; }
  const storage::Names& names() const { return *opened().names; }
  const storage::LayeredGraph& graph() const { return opened().graph; }

 private:
  struct Opened {
    std::shared_ptr<const storage::Names> names;
    storage::LayeredGraph graph;
  };

  const Opened& opened() const;

  std::shared_ptr<const storage::Store> store_;
  storage::VersionRecord record_;
  mutable std::mutex opening_;
  mutable std::atomic<bool> is_open_ = false;
  mutable std::optional<Opened> opened_;
};

}  // namespace varve::detail
