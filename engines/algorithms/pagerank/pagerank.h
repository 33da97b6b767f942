#pragma once

#include "engines/algorithms/graph_context.h"
#include "varve/algorithms.h"

namespace varve::engines {

/// Ranks by slot, with 0 for an absent vertex.
BigVector<double> pagerank(const GraphContext& context, const PageRank& settings);

}  // namespace varve::engines
