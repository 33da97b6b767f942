#pragma once

#include <optional>
#include <string_view>

#include "storage/graph/changes.h"
#include "storage/util/function_ref.h"

namespace varve::storage {

/// What normalised Changes do to one vertex or edge. At least one of the two rows is there.
struct ElementChange {
  Ends ends;
  Row before;  ///< kNoRow where it did not exist.
  Row after;   ///< kNoRow where it is gone.
};

/// Each pairs the removed and the added fact of one element, and goes in the order of facts.
void for_each_changed_vertex(const Changes& changes, FunctionRef<void(const ElementChange&)> visit);
void for_each_changed_edge(const Changes& changes, FunctionRef<void(const ElementChange&)> visit);

}  // namespace varve::storage
