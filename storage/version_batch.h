#pragma once

#include <optional>
#include <string>
#include <vector>

#include "storage/files/segment_writer.h"
#include "storage/prepared_changes.h"
#include "storage/store.h"

namespace varve::storage {

/// The one way to store versions: build, write, sync, publish. Nothing is visible before publish().
/// Requires the turn to write.
class VersionBatch final : public VersionSource {
 public:
  explicit VersionBatch(const Store& store);

  bool directed() const override { return store_.directed(); }
  VersionRecord version(VersionNumber number) const override;
  Blob blob(const BlobRef& ref) const override;

  /// The stored names, to which new ones may be added.
  Names& names() { return names_; }

  /// Requires changes that are normalised and fit the base's graph.
  PreparedChanges prepare(const VersionRecord& base, Changes changes) const;
  /// A child of `base` with these changes, as far as they decide it. The caller fills in parents,
  /// bridges, time, author, message, id and the links of import state.
  VersionRecord draft(const VersionRecord& base, const PreparedChanges& changes) const;
  /// Stores the latest draft.
  void add(VersionRecord& record, PreparedChanges changes, const std::optional<Blob>& import_state);

  /// The same for a version without a base, given the arrays of its root.
  void add_whole(VersionRecord& record, const std::vector<std::string_view>& root,
                 const std::optional<Blob>& import_state);

  /// Commits the versions together with `writes`, durably. The batch is of no further use.
  void publish(CatalogBatch writes);

 private:
  void add_span(VersionRecord& record);
  void add_record(VersionRecord& record, const std::optional<Blob>& import_state);
  void finish(SegmentWriter& segment, CatalogBatch& writes);
  void store_run(const NewRun& run, std::vector<BlobRef>& runs, CatalogBatch& writes);
  void store_index(CatalogBatch& writes);

  const Store& store_;
  Inventory inventory_;
  Names names_;
  VersionNumber first_new_;

  SegmentWriter data_;
  SegmentId next_segment_;
  std::vector<std::string> records_;
  std::vector<std::pair<VersionId, VersionNumber>> ids_;
  BigVector<Posting> postings_;
  std::vector<SegmentId> replaced_;
};

}  // namespace varve::storage
