#pragma once

#include <optional>
#include <string>
#include <vector>

#include "storage/files/segment_writer.h"
#include "storage/store.h"

namespace varve::storage {

/// What a version has besides its change.
struct CommitInfo {
  std::string message;
  std::string author = {};  ///< Empty means $VARVE_AUTHOR, else $USER.
  std::optional<Timestamp> time = {};
  std::optional<Blob> import_state = {};
};

/// The one way to add versions: build, write, sync, publish. It holds the write lock while it
/// lives, and nothing that it did is visible before publish().
class Writer {
 public:
  /// An empty `branch` means the current one.
  Writer(const Store& store, std::string_view branch);

  const std::string& branch() const { return branch_; }
  /// The stored names, to which new ones may be added.
  Names& names() { return names_; }
  /// The last version appended, or else the branch's head.
  const VersionRecord& tip() const { return tip_; }
  const LayeredGraph& graph();

  /// Adds a version on the tip. Requires changes that are normalised and fit the tip's graph.
  void append(Changes changes, const CommitInfo& info);

  /// Moves the branch to the tip, durably. The writer is of no further use.
  void publish();

 private:
  VersionRecord describe(const Changes& changes, const CommitInfo& info) const;
  VersionRecord version(VersionNumber number) const;
  void store_graph(VersionRecord& record, Changes changes);
  void finish(SegmentWriter& segment);
  void store_added_names(const Dictionary& dictionary, std::vector<BlobRef>& runs);

  const Store& store_;
  File lock_;
  std::string branch_;
  Inventory inventory_;
  Names names_;
  VersionRecord tip_;
  VersionNumber first_new_;

  std::optional<LayeredGraph> graph_;
  VersionRecord graph_base_;        ///< Where `graph_` is loaded from, when first needed.
  LayeredGraph::Layers unapplied_;  ///< What `graph_` lacks of the tip.

  SegmentWriter data_;
  std::vector<std::string> appended_;
  CatalogBatch batch_;
  std::vector<SegmentId> replaced_;
};

}  // namespace varve::storage
