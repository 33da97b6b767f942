// Searches along lines. They form a tree, whose top is version 0.
#pragma once

#include <vector>

#include "storage/util/function_ref.h"
#include "storage/version_source.h"

namespace varve::storage {

/// The newest version on the line of `from` that is not `too_new`, or version 0. Those that are
/// must all come after those that are not. Reads O(log depth) records.
VersionRecord search_line(const VersionSource& store, VersionRecord from,
                          FunctionRef<bool(const VersionRecord&)> too_new);

VersionRecord ancestor_at_depth(const VersionSource& store, const VersionRecord& from,
                                std::uint64_t depth);

/// The `leap` and the `straight_from` of a child of `base`.
VersionNumber leap_after(const VersionSource& store, const VersionRecord& base);
inline VersionNumber straight_after(const VersionRecord& base, VersionNumber child) {
  return base.number != 0 && base.number + 1 == child ? base.straight_from : child;
}

/// The newest version that lies on both lines.
VersionRecord fork_point(const VersionSource& store, VersionRecord a, VersionRecord b);

/// The versions in (ancestor, tip], oldest first. Requires that `ancestor` is on the tip's line.
std::vector<VersionNumber> line_between(const VersionSource& store, VersionNumber ancestor,
                                        VersionNumber tip);

}  // namespace varve::storage
