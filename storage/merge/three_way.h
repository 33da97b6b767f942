#pragma once

#include <span>

#include "storage/merge/decisions.h"
#include "storage/store.h"

namespace varve::storage {

/// The normalised changes that bring into `ours` what `theirs` changed since `bases`. They are of
/// use only if all decisions were made. It costs the size of their change.
Changes merge_three_way(const Store& store, std::span<const VersionNumber> bases,
                        const VersionRecord& ours, const VersionRecord& theirs,
                        Decisions& decisions);

}  // namespace varve::storage
