#pragma once

#include "storage/store.h"
#include "varve/maintenance.h"

namespace varve::storage {

/// Checks all that was committed before the call, beside any writer. Requires a store that has not
/// been read yet, since a store checks each block only once.
VerifySummary verify(const Store& store, const ProgressCallback& progress);

}  // namespace varve::storage
