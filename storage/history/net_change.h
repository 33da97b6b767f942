#pragma once

#include "storage/store.h"

namespace varve::storage {

/// The normalised changes that lead from one version's graph to another's. It costs the deltas
/// between the two, or the two graphs where those are smaller.
Changes net_change(const VersionSource& store, const VersionRecord& from, const VersionRecord& to);

}  // namespace varve::storage
