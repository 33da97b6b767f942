// Every move of a branch, a tag or HEAD. The newest entries share a record in `meta`, so that most
// commits write no page for them; older ones are in blocks.
#pragma once

#include <string>
#include <vector>

#include "storage/store.h"

namespace varve::storage {

struct RefMove {
  Timestamp time;  ///< By the wall clock.
  std::string ref;
  std::string action;
  VersionNumber from = 0;  ///< 0 where there was none.
  VersionNumber to = 0;
};

/// Newest first, until `visit` returns false.
void read_reflog(const Store& store, FunctionRef<bool(RefMove)> visit);
/// Requires the turn to write. Once for each batch.
void append_to_reflog(const Store& store, const std::vector<RefMove>& moves, CatalogBatch& writes);

}  // namespace varve::storage
