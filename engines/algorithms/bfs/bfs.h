#pragma once

#include "engines/algorithms/graph_context.h"
#include "varve/algorithms.h"

namespace varve::engines {

/// Hops by slot, or kUnreached.
BigVector<std::uint32_t> bfs(const GraphContext& context, const Bfs& settings);

}  // namespace varve::engines
