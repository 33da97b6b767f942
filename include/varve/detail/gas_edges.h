// The edges of a GAS run, and their states. Not public.
#pragma once

#include "varve/detail/versioned.h"
#include "varve/gas_program.h"

namespace varve::detail {

/// An edge as one of its ends sees it.
struct GasArc {
  Slot neighbor;
  std::uint64_t state;  ///< Its place among the edge states.
  VersionSet versions;
};

/// What does not change during a run.
template <class Program>
struct GasEdgeTable {
  static constexpr bool kUpdates = requires { &Program::update_edge; };

  GasEdgeTable(GasGraph& graph, const Program& program) {
    if constexpr (requires { &Program::init_edge; }) {
      graph.for_each_edge_row([&](std::uint32_t row, const Edge& edge) {
        by_row.resize(std::max<std::size_t>(by_row.size(), row + 1));
        by_row[row].state =
            program.init_edge(gas::EdgeView{edge.id.type, edge.id.key, edge.properties});
      });
    }
    if constexpr (kUpdates) numbers = graph.number_edges();
  }

  const typename Program::EdgeState& first_state(std::uint64_t row) const {
    if constexpr (requires { &Program::init_edge; }) return by_row[row].state;
    return by_row.front().state;
  }

  struct Cell {
    typename Program::EdgeState state = {};
  };
  std::vector<Cell> by_row = std::vector<Cell>(1);
  GasGraph::EdgeNumbers numbers;
};

/// Edges that the program never updates need no state of their own, and go by their row.
template <class Program, bool kMany>
class GasEdges {
 public:
  using EdgeState = typename Program::EdgeState;
  static constexpr bool kUpdates = GasEdgeTable<Program>::kUpdates;

  GasEdges(const GasGraph& graph, const GasEdgeTable<Program>& table, VersionSet versions)
      : states(table.numbers.rows.size()), graph_(graph), table_(table), versions_(versions) {
    for (std::size_t edge = 0; edge < table.numbers.rows.size(); ++edge)
      states.shared(edge) = table.first_state(table.numbers.rows[edge]);
  }

  /// Calls `visit(way)` with 0 for out and 1 for in.
  template <class Visit>
  void for_each_way(Direction direction, Visit&& visit) const {
    const std::size_t first = graph_.directed && direction == Direction::in;
    const std::size_t last = graph_.directed && direction != Direction::out;
    for (std::size_t way = first; way <= last; ++way) visit(way);
  }

  /// Both call `visit(GasArc)`.
  template <class Visit>
  void for_each_shared(std::size_t way, Slot v, Visit&& visit) const {
    const std::uint64_t* number = numbers_at(way, v);
    graph_.shared[way].for_each_run(v, [&](Arcs arcs) {
      for (std::uint32_t i = 0; i < arcs.size; ++i)
        visit(GasArc{arcs.targets[i], kUpdates ? *number++ : arcs.row(i), versions_});
    });
  }

  template <class Visit>
  void for_each_varied(std::size_t way, Slot v, Visit&& visit) const {
    const VariedArcs& arcs = graph_.varied[way];
    for (std::uint32_t arc = arcs.begin(v), end = arcs.end(v); arc < end; ++arc) {
      const VersionSet versions = graph_.sets[arcs.sets[arc]] & versions_;
      if (versions == 0) continue;
      visit(GasArc{arcs.targets[arc],
                   kUpdates
                       ? numbers_at(way, v)[graph_.shared[way].degree(v) + (arc - arcs.begin(v))]
                       : arcs.row(arc),
                   versions});
    }
  }

  template <class Visit>
  void for_each(std::size_t way, Slot v, Visit&& visit) const {
    for_each_shared(way, v, visit);
    for_each_varied(way, v, visit);
  }

  bool is_split(const GasArc& arc) const { return kUpdates && states.is_split(arc.state); }
  const EdgeState& shared_state(const GasArc& arc) const {
    return kUpdates ? states.shared(arc.state) : table_.first_state(arc.state);
  }

  /// As Versioned::for_each().
  template <class Visit>
  void for_each_state(const GasArc& arc, VersionSet within, Visit&& visit) const {
    if constexpr (kUpdates)
      states.for_each(arc.state, within, visit);
    else
      visit(within, shared_state(arc));
  }

  Versioned<EdgeState, kMany> states;

 private:
  const std::uint64_t* numbers_at(std::size_t way, Slot v) const {
    return kUpdates ? table_.numbers.numbers[way].data() + table_.numbers.offsets[way][v] : nullptr;
  }

  const GasGraph& graph_;
  const GasEdgeTable<Program>& table_;
  VersionSet versions_;
};

}  // namespace varve::detail
