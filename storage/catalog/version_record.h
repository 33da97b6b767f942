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

/// What the catalogue knows of a version. "The line" is its chain of bases.
struct VersionRecord {
  VersionNumber number = 0;
  Version version;
  std::vector<VersionNumber> parents;  ///< 0 for one that was dropped.
  /// The nearest kept ancestors behind dropped parents, so that merges still find their base.
  std::vector<VersionNumber> bridges;
  bool dated = false;  ///< Its time comes from the data, not from the wall clock.

  /// The first parent; where that was dropped, the nearest kept version behind it, or 0.
  VersionNumber base = 0;
  std::uint64_t depth = 0;  ///< Versions on the line, itself included.
  VersionNumber floor = 0;  ///< Where the line starts for users: a first version, or after a cut.
  VersionNumber straight_from = 0;  ///< Every number from this one to its own is on the line.
  VersionNumber leap = 0;   ///< An ancestor on the line; leaps reach any other in O(log depth).
  std::uint64_t churn = 0;  ///< The work of replaying the line, in changed facts.

  BlobRef delta;  ///< From the base. None where that is 0: the root is then its change.
  BlobRef span;   ///< Some versions also have one delta from an ancestor further up the line.
  VersionNumber span_base = 0;

  /// The newest root on the line, whose it is, and that version's churn and size.
  BlobRef root;
  VersionNumber root_version = 0;
  std::uint64_t root_churn = 0;
  std::uint64_t root_size = 0;

  BlobRef import_state;
  VersionNumber import_before = 0;   ///< Whose state its own adds to.
  VersionNumber import_version = 0;  ///< Whose state is in force here.

  bool follows_cut() const { return !parents.empty() && parents.front() == 0; }
  /// Its kept parents, and its bridges.
  std::vector<VersionNumber> nearest_ancestors() const;
  std::uint64_t size() const { return version.vertex_count + version.edge_count; }

  std::string encode() const;
  static VersionRecord decode(std::string_view bytes);
  static VersionId id_in(std::string_view bytes);
};

void write_version(ByteWriter& out, const Version& version);
Version read_version(ByteReader& in);

/// The id that the version's parents, time, author, message and fingerprint give.
VersionId compute_id(const Version& version);

/// The digits that messages and tables show.
inline std::string short_id(const VersionId& id) { return id.to_string().substr(0, 12); }

}  // namespace varve::storage
