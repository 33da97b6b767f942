#include "engines/gas/edge_numbers.h"

#include <algorithm>

namespace varve::engines {
namespace {

struct PlacedEnd {
  Slot neighbor;
  storage::Row row;
  std::uint64_t place;
};

/// In an order that both ends of parallel edges agree on.
void sorted_arcs(const detail::GasGraph& graph, const storage::GraphRecords& records,
                 std::size_t way, Slot v, std::uint64_t first_place, std::vector<PlacedEnd>& arcs) {
  arcs.clear();
  for_each_gas_arc(graph, way, v, [&](Slot u, storage::Row row, std::uint32_t) {
    arcs.push_back({u, row, first_place + arcs.size()});
  });
  std::ranges::sort(arcs, [&](const PlacedEnd& a, const PlacedEnd& b) {
    return a.neighbor != b.neighbor ? a.neighbor < b.neighbor : records[a.row] < records[b.row];
  });
}

}  // namespace

// Edges are numbered in order of source and target. Going through the targets in order then meets
// each source's edges in that same order.
detail::GasGraph::EdgeNumbers number_gas_edges(const detail::GasGraph& graph,
                                               const storage::GraphRecords& records) {
  detail::GasGraph::EdgeNumbers edges;
  const auto slots = static_cast<Slot>(graph.presence.size());
  const std::size_t back = graph.directed ? 1 : 0;
  for (std::size_t way = 0; way <= back; ++way) {
    auto& offsets = edges.offsets.at(way) = {0};
    for (Slot v = 0; v < slots; ++v)
      offsets.push_back(offsets.back() + graph.shared.at(way).degree(v) +
                        graph.varied.at(way).end(v) - graph.varied.at(way).begin(v));
    edges.numbers.at(way).resize(offsets.back());
  }
  std::vector<std::uint64_t> next_from(slots);
  std::vector<PlacedEnd> arcs;
  for (Slot v = 0; v < slots; ++v) {
    next_from[v] = edges.rows.size();
    sorted_arcs(graph, records, 0, v, edges.offsets[0][v], arcs);
    for (const PlacedEnd& arc : arcs) {
      if (!graph.directed && arc.neighbor < v) continue;
      edges.numbers[0][arc.place] = edges.rows.size();
      edges.rows.push_back(arc.row);
    }
  }
  for (Slot v = 0; v < slots; ++v) {
    sorted_arcs(graph, records, back, v, edges.offsets.at(back)[v], arcs);
    for (const PlacedEnd& arc : arcs) {
      if (graph.directed || arc.neighbor <= v)
        edges.numbers.at(back)[arc.place] = next_from[arc.neighbor]++;
    }
  }
  return edges;
}

}  // namespace varve::engines
