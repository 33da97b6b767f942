#pragma once

#include "engines/algorithms/graph_context.h"
#include "varve/algorithms.h"

namespace varve::engines {

/// Degrees by slot.
BigVector<std::uint32_t> degree(const GraphView& view, const Degree& settings);

}  // namespace varve::engines
