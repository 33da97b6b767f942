#pragma once

#include "storage/store.h"
#include "varve/history.h"

namespace varve::storage {

/// As Database::blame(). It reads the versions that the index names for the edges' vertices, newest
/// first, until each edge has its version.
void blame(const Store& store, const BlameOptions& options, const BlameCallback& on_edge);

}  // namespace varve::storage
