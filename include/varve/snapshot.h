#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "varve/elements.h"
#include "varve/version.h"

namespace varve {

namespace detail {
struct SnapshotState;
}

/// The graph at one version. It never changes, is cheap to copy, may be read from any number of
/// threads, and stays valid after its Database is gone, or gc() has dropped its version.
class Snapshot {
 public:
  const Version& version() const;
  bool directed() const;

  std::optional<Vertex> vertex(const Key& key) const;
  std::optional<Edge> edge(const EdgeId& id) const;

  /// The distinct vertices at the far end of a vertex's edges, in key order.
  std::vector<Key> neighbors(const Key& key, Direction direction = Direction::out) const;
  /// A vertex's edges, each once, in the order of their ids.
  std::vector<Edge> edges(const Key& key, Direction direction = Direction::out) const;

  /// Visits every vertex, in key order.
  void for_each_vertex(const std::function<void(const Vertex&)>& visit) const;
  /// Visits every edge once, in the order of their ids.
  void for_each_edge(const std::function<void(const Edge&)>& visit) const;

 private:
  friend struct detail::SnapshotState;
  explicit Snapshot(std::shared_ptr<const detail::SnapshotState> state);

  std::shared_ptr<const detail::SnapshotState> state_;
};

}  // namespace varve
