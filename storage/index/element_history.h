#pragma once

#include "storage/store.h"
#include "varve/history.h"

namespace varve::storage {

/// As Database::history(). It reads only the versions that the index names for the vertex.
void read_history(const Store& store, const Key& vertex, const HistoryOptions& options,
                  const HistoryCallback& on_change);

}  // namespace varve::storage
