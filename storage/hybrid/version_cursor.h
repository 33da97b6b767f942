#pragma once

#include <memory>
#include <optional>
#include <unordered_map>

#include "storage/hybrid/hybrid_graph.h"
#include "storage/store.h"

namespace varve::storage {

struct CursorOptions {
  EntryPolicy policy = default_entry_mode;
  /// For cached deltas. 0 means the size of the root, from 256 MiB up to 4 GiB.
  std::size_t cache_bytes = 0;
  /// Whether to leave the root for another where that is quicker to reach or to read. The budget
  /// may force a move all the same.
  bool move_root = true;
};

struct CursorStats {
  EntryCounts entries;
  std::uint64_t deltas_loaded = 0;
  std::uint64_t evictions = 0;
  std::uint64_t roots_opened = 0;
  std::uint64_t roots_built = 0;
};

/// Moves a hybrid graph from any version to any other: back to where their lines meet, then
/// forward. The deltas on the way stay cached, so a way that was walked before costs O(changed
/// vertices). For one thread at a time.
class VersionCursor {
 public:
  explicit VersionCursor(std::shared_ptr<const VersionSource> store, CursorOptions options = {});

  void switch_to(VersionNumber number);

  /// These three require a switch that succeeded.
  const VersionRecord& version() const { return version_; }
  const HybridGraph& graph() const { return *graph_; }
  /// Changes whenever slots and rows are numbered anew.
  std::uint64_t epoch() const { return epoch_; }

  const CursorStats& stats() const { return stats_; }

 private:
  /// Cached steps form a tree whose top is the base. Those above the base are inverted deltas.
  struct CachedStep {
    VersionNumber from;
    std::size_t distance;  ///< In steps from the base.
    HybridGraph::Step step;
  };

  void reach(const VersionRecord& target);
  /// False where the cache outgrew its budget on the way.
  bool walk_to(const VersionRecord& target);
  void step_to(const VersionRecord& neighbor);
  void start_from(std::shared_ptr<const Root> root, VersionRecord version);
  void rebase(const VersionRecord& version);
  std::size_t distance_from_base() const;
  std::size_t budget() const;

  std::shared_ptr<const VersionSource> store_;
  CursorOptions options_;
  std::unique_ptr<HybridGraph> graph_;
  VersionRecord base_;
  VersionRecord version_;
  std::unordered_map<VersionNumber, CachedStep> steps_;  ///< By the version that each leads to.
  std::uint64_t epoch_ = 0;
  CursorStats stats_;
};

}  // namespace varve::storage
