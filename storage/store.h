#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "storage/catalog/catalog.h"
#include "storage/catalog/meta_records.h"
#include "storage/dictionary/dictionary.h"
#include "storage/graph/layered_graph.h"

namespace varve::storage {

/// The read side of a database folder. Thread-safe, and it sees what other processes commit.
class Store {
 public:
  static bool exists(const std::filesystem::path& folder);
  /// The folder must be missing or empty.
  static void create(const std::filesystem::path& folder, bool directed);
  explicit Store(const std::filesystem::path& folder);

  const std::filesystem::path& folder() const { return folder_; }
  const Catalog& catalog() const { return catalog_; }
  const Identity& identity() const { return identity_; }
  bool directed() const { return identity_.directed; }
  std::filesystem::path lock_path() const { return folder_ / "write-lock"; }

  Inventory inventory() const;
  VersionRecord version(VersionNumber number) const;
  std::optional<VersionNumber> find_version(const VersionId& id) const;

  /// They cover every version that was committed before the call.
  std::shared_ptr<const Names> names() const;

  Blob blob(const BlobRef& ref) const;
  /// Requires a version with a parent.
  std::shared_ptr<const Delta> delta(const VersionRecord& version) const;
  /// The newest root at or before the version.
  std::shared_ptr<const Root> root(const VersionRecord& version) const;
  LayeredGraph graph(const VersionRecord& version) const;

 private:
  std::shared_ptr<const Segment> segment(SegmentId id) const;
  Dictionary load_dictionary(const std::vector<BlobRef>& runs) const;
  LayeredGraph load_graph(const VersionRecord& version) const;

  std::filesystem::path folder_;
  Catalog catalog_;
  Identity identity_;

  mutable std::mutex segments_mutex_;
  mutable std::map<SegmentId, std::weak_ptr<const Segment>> mapped_;
  /// Holding on to the latest mappings saves checking their blocks again.
  mutable std::deque<std::shared_ptr<const Segment>> recently_mapped_;

  mutable std::mutex names_mutex_;
  mutable Inventory names_inventory_;
  mutable std::map<SegmentId, std::shared_ptr<const KeyRun>> runs_;
  mutable std::shared_ptr<const Names> names_;

  /// The last graph asked for, from which its child follows without reading the line again.
  mutable std::mutex graph_mutex_;
  mutable VersionNumber last_number_ = 0;
  mutable std::optional<LayeredGraph> last_graph_;
};

}  // namespace varve::storage
