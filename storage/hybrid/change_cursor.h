#pragma once

#include <memory>

#include "storage/hybrid/hybrid_graph.h"
#include "storage/version_source.h"

namespace varve::storage {

/// Moves a hybrid graph from version to version by their net change, and says what that was. It
/// keeps nothing for the way back. The arcs lag until they are asked for, so a caller that needs
/// only the change never pays for them. For one thread at a time.
class ChangeCursor {
 public:
  /// A `cache_bytes` of 0 lets the overlay grow to 16 bytes an element, and at least 32 MiB.
  ChangeCursor(std::shared_ptr<const VersionSource> store, std::size_t cache_bytes)
      : store_(std::move(store)), cache_bytes_(cache_bytes) {}

  /// Each returns false where it started from another root instead. Slots and rows are then
  /// numbered anew, the arcs are up to date, and change() means nothing.
  bool switch_to(const VersionRecord& target);
  bool catch_up();

  const VersionRecord& version() const { return version_; }
  const HybridGraph& graph() const { return *graph_; }
  const GraphChange& change() const { return change_; }

 private:
  void start_at(const VersionRecord& target);
  void step_to(const VersionRecord& target);
  bool is_worn() const;

  std::shared_ptr<const VersionSource> store_;
  std::size_t cache_bytes_;
  std::unique_ptr<HybridGraph> graph_;
  VersionRecord version_;
  GraphChange change_;
  /// The edges that the arcs lack. Once a new root would be cheaper, they are only counted.
  GraphChange lag_;
  std::uint64_t lag_size_ = 0;
  std::uint64_t lag_steps_ = 0;
};

}  // namespace varve::storage
