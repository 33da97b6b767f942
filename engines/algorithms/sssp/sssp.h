#pragma once

#include "engines/algorithms/graph_context.h"

namespace varve::engines {

/// A way to a vertex.
struct Reach {
  double distance;
  Slot vertex;

  bool operator<(const Reach& other) const { return distance > other.distance; }
};

/// Distances by slot, or infinity. `weights` are by row.
BigVector<double> sssp(const GraphView& view, std::span<const double> weights,
                       std::optional<Slot> source);

/// Lowers `distances` by the ways that go on from `starts`, whose own distances are there already.
void shorten_from(std::span<const Reach> starts, const GraphView& view,
                  std::span<const double> weights, BigVector<double>& distances);

}  // namespace varve::engines
