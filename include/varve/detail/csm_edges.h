#pragma once

#include <vector>

#include "varve/detail/csm_bits.h"
#include "varve/detail/csm_host.h"

namespace varve::detail {

template <class P>
concept Gathers = requires { &P::gather; };
template <class P>
concept Scatters = requires { &P::scatter; };
template <class P>
concept UpdatesEdges = requires { &P::update_edge; };

/// A fragment's edges, in the directions that a program takes and with its states.
template <class P>
class CsmEdges {
 public:
  using EdgeState = typename P::EdgeState;

  CsmEdges(Fragment& fragment, const P& program) : directed_(fragment.directed) {
    for (std::size_t way = 0; way < 2; ++way) {
      const bool scatters = Scatters<P> || requires { &P::merge_scatter; };
      if ((Gathers<P> && goes(program.gather_edges, way)) ||
          (scatters && goes(program.scatter_edges, way)))
        arcs_.at(way) = fragment.build_arcs(way, UpdatesEdges<P>);
    }
    fragment.for_each_edge_row([&](std::uint32_t row, const gas::EdgeView& edge) {
      states.resize(std::max<std::size_t>(states.size(), row + 1));
      states[row].item = state_of(program, edge);
    });
    if constexpr (UpdatesEdges<P>) {
      links = fragment.links();
      const auto by_row = std::exchange(states, {});
      for (const Fragment::Link& link : links) states.push_back(by_row[link.row]);
    }
  }

  static EdgeState state_of(const P& program, const gas::EdgeView& edge) {
    if constexpr (requires { &P::init_edge; })
      return program.init_edge(edge);
    else
      return {};
  }

  bool goes(Direction direction, std::size_t way) const {
    return directed_ ? direction != (way == 0 ? Direction::in : Direction::out) : way == 0;
  }

  /// How many arcs the slots before v have.
  std::uint64_t arcs_before(Slot v) const {
    return (arcs_[0].offsets != nullptr ? arcs_[0].offsets[v] : 0) +
           (arcs_[1].offsets != nullptr ? arcs_[1].offsets[v] : 0);
  }

  /// Calls `visit(first, last, at)` for each list, where `at(i)` gives a neighbour and an edge's
  /// state.
  template <class Visit>
  void for_each_list(Slot v, Direction direction, const Visit& visit) const {
    for (std::size_t way = 0; way < 2; ++way) {
      if (!goes(direction, way)) continue;
      const CsmArcs arcs = arcs_[way];
      const Boxed<EdgeState>* const table = states.data();
      visit(arcs.offsets[v], arcs.offsets[v + 1], [=](std::uint64_t i) {
        return std::pair<Slot, const EdgeState&>(
            arcs.targets[i],
            table[std::is_empty_v<EdgeState> || arcs.edges == nullptr ? 0 : arcs.edges[i]].item);
      });
    }
  }

  std::vector<Boxed<EdgeState>> states;  ///< By row; by number where the program updates them.
  std::vector<Fragment::Link> links;     ///< Only then.

 private:
  bool directed_;
  std::array<CsmArcs, 2> arcs_ = {};
};

}  // namespace varve::detail
