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

/// Each requires links that count ways, where the graph is directed.
inline double clustering_at(const NeighborLinks& counts, std::size_t v, bool directed) {
  const double degree = counts.degrees[v];
  return degree < 2
             ? 0
             : static_cast<double>(counts.links[v]) * (directed ? 1 : 2) / (degree * (degree - 1));
}
BigVector<double> clustering(const NeighborLinks& counts, bool directed);

}  // namespace varve::engines
