#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "storage/catalog/version_record.h"
#include "storage/graph/layered_graph.h"

namespace varve::storage {

/// Versions and their graphs: those that are stored, or also those that are being written.
class VersionSource {
 public:
  virtual ~VersionSource() = default;

  virtual bool directed() const = 0;
  virtual VersionRecord version(VersionNumber number) const = 0;
  virtual Blob blob(const BlobRef& ref) const = 0;

  /// Requires a version with a base.
  std::shared_ptr<const Delta> delta(const VersionRecord& version) const {
    return open_delta(version.delta);
  }
  /// The newest root at or before the version.
  std::shared_ptr<const Root> root(const VersionRecord& version) const {
    return open_root(version.root);
  }
  /// Few deltas that lead from `ancestor`, which is on the line and not 0, to `tip`. Oldest first.
  LayeredGraph::Layers deltas_since(VersionNumber ancestor, VersionRecord tip) const;

  LayeredGraph load_graph(const VersionRecord& version) const;
  /// The same, and quicker for the last version asked for or its child. Thread-safe.
  LayeredGraph graph(const VersionRecord& version) const;

 private:
  virtual std::shared_ptr<const Delta> open_delta(const BlobRef& ref) const;
  virtual std::shared_ptr<const Root> open_root(const BlobRef& ref) const;

  mutable std::mutex graph_mutex_;
  mutable VersionNumber last_number_ = 0;
  mutable std::optional<LayeredGraph> last_graph_;
};

}  // namespace varve::storage
