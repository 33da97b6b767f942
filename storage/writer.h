#pragma once

#include <optional>
#include <string>

#include "storage/folder.h"
#include "storage/version_batch.h"
#include "varve/progress.h"

namespace varve::storage {

/// What a version has besides its change.
struct CommitInfo {
  std::string message;
  std::string author = {};  ///< Empty means $VARVE_AUTHOR, else $USER.
  std::optional<Timestamp> time = {};
  std::optional<Blob> import_state = {};
  VersionNumber second_parent = 0;
  /// Whose import state it goes on from, where that is not the tip's.
  std::optional<VersionNumber> import_version = {};
};

/// Moves one branch, to new versions or to a stored one. It has the turn to write while it lives,
/// and nothing that it did is visible before publish().
class Writer {
 public:
  /// An empty `branch` means the current one.
  Writer(const Folder& folder, std::string_view branch);

  const std::shared_ptr<const Store>& store() const { return turn_.store; }
  const std::string& branch() const { return branch_; }
  /// The stored names, to which new ones may be added.
  Names& names() { return batch_.names(); }

  /// Where the branch will be: at first, its head.
  const VersionRecord& tip() const { return tip_; }
  LayeredGraph graph() const;

  /// Adds a version on the tip. Requires changes that are normalised and fit the tip's graph.
  void append(Changes changes, const CommitInfo& info);
  /// The same for many, with about these numbers of facts. `changes_at` is called on all threads,
  /// and `info_at` in order, on any. Neither may add names.
  void append_all(std::span<const std::size_t> sizes, FunctionRef<Changes(std::size_t)> changes_at,
                  FunctionRef<CommitInfo(std::size_t)> info_at, const ProgressCallback& progress);
  void move_to(VersionRecord stored) { tip_ = std::move(stored); }

  /// Moves the branch to the tip, durably, and notes `action` in the reflog. The writer is of no
  /// further use.
  void publish(std::string_view action);

 private:
  VersionRecord describe(const PreparedChanges& changes, const CommitInfo& info) const;
  void append_prepared(PreparedChanges changes, const CommitInfo& info);

  WriteTurn turn_;
  std::string branch_;
  VersionRecord tip_;
  VersionNumber head_;
  VersionBatch batch_;
};

}  // namespace varve::storage
