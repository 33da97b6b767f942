#pragma once

#include "engines/algorithms/slot_result.h"

namespace varve::engines {

/// By slot: the vertex with the smallest key in the strong component.
BigVector<VertexRef> scc(GraphContext& context);

/// Merges the components that `arcs` join in cycles. Requires that the arcs' ends are labels.
void merge_cycles(const BigVector<storage::Ends>& arcs, std::span<const KeyView> keys,
                  BigVector<VertexRef>& labels);

}  // namespace varve::engines
