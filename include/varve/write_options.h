#pragma once

#include <optional>
#include <string>

#include "varve/timestamp.h"

namespace varve {

/// Where a new version goes, and what it says of itself.
struct WriteOptions {
  /// Empty means the current branch, and a message that says what was done.
  std::string branch = {};
  std::string message = {};
  /// As in CommitOptions.
  std::string author = {};
  std::optional<Timestamp> time = {};
};

}  // namespace varve
