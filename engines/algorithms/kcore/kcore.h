#pragma once

#include "engines/algorithms/graph_context.h"

namespace varve::engines {

/// Core numbers by slot, on the simple undirected graph.
BigVector<std::uint32_t> core_numbers(const GraphView& view);

}  // namespace varve::engines
