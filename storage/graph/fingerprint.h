#pragma once

#include "storage/dictionary/dictionary.h"
#include "storage/graph/changes.h"
#include "storage/graph/root.h"
#include "varve/version.h"

namespace varve::storage {

Fingerprint empty_fingerprint(bool directed);

/// A version with nothing but the fingerprint and the counts of a root whose lists are sound.
/// `keys` are those of its slots.
Version totals_of(const Root& root, std::span<const KeyView> keys, const Names& names);

/// The same after `changes`, in O(changes).
Version after_changes(const Version& before, const Changes& changes, const Names& names,
                      bool directed);

}  // namespace varve::storage
