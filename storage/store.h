#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "storage/catalog/catalog.h"
#include "storage/catalog/generation.h"
#include "storage/catalog/meta_records.h"
#include "storage/dictionary/dictionary.h"
#include "storage/index/history_index.h"
#include "storage/version_source.h"

namespace varve::storage {

/// The read side of one generation, whose files last as long as it does. Thread-safe, and it sees
/// what other processes commit.
class Store final : public VersionSource {
 public:
  /// Fills an empty folder.
  static void create(const std::filesystem::path& folder, const Identity& identity);

  /// `pointer` is the file that `identity` was read from, if any.
  Store(const std::filesystem::path& database, const Identity& identity,
        std::optional<File> pointer);

  const std::filesystem::path& folder() const { return pin_.folder(); }
  const Catalog& catalog() const { return catalog_; }
  const Identity& identity() const { return identity_; }
  bool directed() const override { return identity_.directed; }
  /// Whether the database has moved on where this store cannot follow.
  bool is_outdated() const { return pin_.is_superseded() || catalog_.is_outdated(); }

  Inventory inventory() const;
  VersionRecord version(VersionNumber number) const override;
  std::optional<VersionNumber> find_version(const VersionId& id) const;
  /// Those whose ids start with these bytes.
  std::map<VersionId, VersionNumber> versions_starting(std::string_view bytes) const;
  /// The latest time before which versions were dropped.
  std::optional<Timestamp> cut() const;

  /// They cover every version that was committed before the call.
  std::shared_ptr<const Names> names() const;
  HistoryIndex index() const;

  std::shared_ptr<const Segment> segment(SegmentId id) const;
  Blob blob(const BlobRef& ref) const override;

 private:
  /// Calls `load` again where a writer merged a run away after the inventory was read.
  void with_inventory(FunctionRef<void(const Inventory&)> load) const;
  Dictionary load_dictionary(const std::vector<BlobRef>& runs) const;

  GenerationPin pin_;
  Catalog catalog_;
  Identity identity_;

  mutable std::mutex segments_mutex_;
  mutable std::map<SegmentId, std::weak_ptr<const Segment>> mapped_;
  /// Holding on to the latest mappings saves checking their blocks again.
  mutable std::deque<std::shared_ptr<const Segment>> recently_mapped_;

  mutable std::mutex runs_mutex_;
  mutable Inventory names_inventory_;
  mutable std::map<SegmentId, std::shared_ptr<const KeyRun>> key_runs_;
  mutable std::shared_ptr<const Names> names_;
  mutable std::map<SegmentId, std::shared_ptr<const IndexRun>> index_runs_;
};

}  // namespace varve::storage
