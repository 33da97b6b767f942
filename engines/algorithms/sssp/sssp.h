#pragma once

#include "engines/algorithms/graph_context.h"
#include "varve/algorithms.h"

namespace varve::engines {

/// Distances by slot, or infinity.
BigVector<double> sssp(GraphContext& context, const Sssp& settings);

}  // namespace varve::engines
