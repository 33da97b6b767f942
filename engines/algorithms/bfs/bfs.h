#pragma once

#include "engines/algorithms/slot_result.h"

namespace varve::engines {

/// Hops by slot, or kUnreached.
BigVector<std::uint32_t> bfs(const GraphView& view, std::optional<Slot> source);

}  // namespace varve::engines
