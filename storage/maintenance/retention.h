#pragma once

#include <map>
#include <vector>

#include "storage/history/refs.h"
#include "varve/maintenance.h"

namespace varve::storage {

/// What garbage collection keeps, with the numbers that it will have.
struct Retention {
  /// By old number. 0 for a version that goes.
  std::vector<VersionNumber> new_number;
  /// By old number: itself if it stays, else the nearest on its line that does, or 0.
  std::vector<VersionNumber> kept_on_line;
  /// By old number, of old numbers.
  std::map<VersionNumber, std::vector<VersionNumber>> bridges;
  std::vector<RefMove> reflog;  ///< Oldest first, in new numbers.
  std::uint64_t kept = 0;
  bool cuts = false;  ///< It drops a version that was within reach.
};

Retention plan_retention(const Store& store, const GcOptions& options);

}  // namespace varve::storage
