#pragma once

#include <cstdint>
#include <optional>

#include "varve/progress.h"
#include "varve/timestamp.h"

namespace varve {

struct GcOptions {
  /// Drops the versions whose time is before this, but for those that a branch, a tag or HEAD names
  /// and those at which kept versions fork.
  std::optional<Timestamp> drop_before = {};
  /// The reflog forgets its entries from before this. Without it, those over 30 days old.
  std::optional<Timestamp> expire_reflog = {};
  /// Counts the versions, and changes nothing.
  bool dry_run = false;
  ProgressCallback progress = {};
};

struct GcSummary {
  std::uint64_t versions_kept = 0;
  std::uint64_t versions_dropped = 0;
  std::uint64_t keys_dropped = 0;
  std::uint64_t bytes_before = 0;
  /// With the old files, where a reader still has them open.
  std::uint64_t bytes_after = 0;
  bool old_files_in_use = false;
};

/// What was checked.
struct VerifySummary {
  std::uint64_t versions = 0;
  std::uint64_t bytes = 0;
};

}  // namespace varve
