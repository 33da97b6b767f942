// Searches along lines of first parents. They form a tree, whose top is version 0.
#pragma once

#include <vector>

#include "storage/store.h"
#include "storage/util/function_ref.h"

namespace varve::storage {

/// The newest version on the line of `from` that is not `too_new`, or version 0. Those that are
/// must all come after those that are not. Reads O(log depth) records.
VersionRecord search_line(const Store& store, VersionRecord from,
                          FunctionRef<bool(const VersionRecord&)> too_new);

VersionRecord ancestor_at_depth(const Store& store, const VersionRecord& from, std::uint64_t depth);

/// The newest version that lies on both lines.
VersionRecord fork_point(const Store& store, VersionRecord a, VersionRecord b);

/// The versions in (ancestor, tip], oldest first. Requires that `ancestor` is on the tip's line.
std::vector<VersionNumber> line_between(const Store& store, VersionNumber ancestor,
                                        VersionNumber tip);

}  // namespace varve::storage
