// What history and blame share: the versions that may matter, and whether each is on a line.
#pragma once

#include <span>
#include <vector>

#include "storage/store.h"

namespace varve::storage {

/// The versions up to `newest`, on any branch, whose deltas may touch one of the vertices. Newest
/// first.
std::vector<VersionNumber> versions_touching(const Store& store, std::span<const KeyId> vertices,
                                             VersionNumber newest);

/// A walk down one line.
class Trail {
 public:
  explicit Trail(VersionRecord tip) : at_(std::move(tip)) {}

  /// Whether the version is on the line and above its floor. Numbers must not rise between calls.
  bool reaches(const Store& store, VersionNumber number);
  /// The version last reached.
  const VersionRecord& at() const { return at_; }

 private:
  VersionRecord at_;
};

}  // namespace varve::storage
