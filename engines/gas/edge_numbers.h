#pragma once

#include "engines/algorithms/graph_context.h"
#include "varve/detail/gas_graph.h"

namespace varve::engines {

/// Calls `visit(neighbour, row, set)` on v's shared arcs, and then on its varied ones.
template <class Visit>
void for_each_gas_arc(const detail::GasGraph& graph, std::size_t way, Slot v, const Visit& visit) {
  graph.shared.at(way).for_each_run(v, [&](detail::Arcs arcs) {
    for (std::uint32_t i = 0; i < arcs.size; ++i) visit(arcs.targets[i], arcs.row(i), 0U);
  });
  const detail::VariedArcs& varied = graph.varied.at(way);
  for (std::uint32_t arc = varied.begin(v); arc < varied.end(v); ++arc)
    visit(varied.targets[arc], varied.row(arc), varied.sets[arc]);
}

detail::GasGraph::EdgeNumbers number_gas_edges(const detail::GasGraph& graph,
                                               const storage::GraphRecords& records);

}  // namespace varve::engines
