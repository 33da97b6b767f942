#pragma once

#include <optional>

#include "storage/graph/delta.h"
#include "storage/graph/fingerprint.h"

namespace varve::storage {

/// All that a version takes from its change alone, so that many can be made side by side.
struct PreparedChanges {
  /// Requires normalised changes.
  PreparedChanges(Changes changes, const ChangeHasher& hasher, bool has_base);

  std::size_t size;
  ChangeEffect effect;
  /// A version with a base has the delta, and the vertices that it touches.
  std::optional<Delta> delta;
  BigVector<KeyId> touched;
  /// One without keeps the changes, for its root.
  Changes whole;
};

}  // namespace varve::storage
