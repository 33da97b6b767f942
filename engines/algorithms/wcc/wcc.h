#pragma once

#include "engines/algorithms/slot_result.h"

namespace varve::engines {

/// By slot: the vertex with the smallest key in the component.
BigVector<VertexRef> wcc(GraphContext& context);

}  // namespace varve::engines
