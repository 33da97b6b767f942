#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "storage/files/blob.h"
#include "varve/version.h"

namespace varve::storage {

/// A version's number in this database alone, from 1 and higher than its parents'. Number 0 is the
/// empty graph that comes before every first version.
using VersionNumber = std::uint64_t;

/// What the catalogue knows of a version. "The line" is its chain of first parents.
struct VersionRecord {
  VersionNumber number = 0;
  Version version;
  std::vector<VersionNumber> parents;
  bool dated = false;  ///< Its time comes from the data, not from the wall clock.

  std::uint64_t depth = 0;  ///< Versions on the line, itself included.
  VersionNumber leap = 0;   ///< An ancestor on the line; leaps reach any other in O(log depth).
  std::uint64_t churn = 0;  ///< The work of replaying the line, in changed facts.

  BlobRef delta;  ///< None for a first version, whose root is its change.

  /// The newest root on the line, whose it is, and that version's churn and size.
  BlobRef root;
  VersionNumber root_version = 0;
  std::uint64_t root_churn = 0;
  std::uint64_t root_size = 0;

  BlobRef import_state;
  VersionNumber import_version = 0;  ///< The newest version on the line that has import state.

  VersionNumber parent() const { return parents.empty() ? 0 : parents.front(); }
  std::uint64_t size() const { return version.vertex_count + version.edge_count; }

  std::string encode() const;
  static VersionRecord decode(std::string_view bytes);
};

/// The id that the version's parents, time, author, message and fingerprint give.
VersionId compute_id(const Version& version);

}  // namespace varve::storage
