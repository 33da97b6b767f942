// Walks over all parents. A version's number is higher than its ancestors'.
#pragma once

#include <span>
#include <vector>

#include "storage/store.h"

namespace varve::storage {

/// The versions and their ancestors back to any cut, newest first, up to `limit`.
std::vector<Version> with_ancestors(const Store& store, std::span<const VersionNumber> tips,
                                    std::size_t limit);

/// Just these versions, each once, in the same order.
std::vector<Version> newest_first(const Store& store, std::vector<VersionNumber> numbers,
                                  std::size_t limit);

/// The common ancestors of the two sets that no other one descends from, newest first. A version
/// counts as its own ancestor. It reads only the versions since those.
std::vector<VersionNumber> merge_bases(const Store& store, std::span<const VersionNumber> left,
                                       std::span<const VersionNumber> right);

}  // namespace varve::storage
