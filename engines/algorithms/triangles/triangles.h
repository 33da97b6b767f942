#pragma once

#include "engines/algorithms/graph_context.h"

namespace varve::engines {

/// By slot, on the simple undirected graph.
struct NeighborLinks {
  /// Pairs of its neighbours that are joined. With `count_ways`, a pair that is joined in both
  /// directions counts twice.
  BigVector<std::uint64_t> links;
  BigVector<std::uint32_t> degrees;
};

NeighborLinks count_links(const GraphView& view, bool count_ways);

/// Requires links that count ways, where the graph is directed.
BigVector<double> clustering(const NeighborLinks& counts, bool directed);

}  // namespace varve::engines
