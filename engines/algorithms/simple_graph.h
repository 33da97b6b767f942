// A graph without direction, loops or parallel edges.
#pragma once

#include "engines/algorithms/graph_context.h"

namespace varve::engines {

/// A vertex's distinct neighbours in either direction, ascending and without itself.
struct Neighbors {
  std::span<const Slot> slots;
  const std::uint8_t* way_counts = nullptr;  ///< Null where the graph is undirected.

  /// 2 where a directed graph has an edge each way, and else 1.
  std::uint32_t ways(std::size_t i) const { return way_counts != nullptr ? way_counts[i] : 1; }
};

/// For one thread. What it gives lasts until its next call.
class NeighborReader {
 public:
  Neighbors read(const GraphView& view, Slot v);

 private:
  void collect(const ArcView& arcs, Slot v, BigVector<Slot>& list);

  BigVector<Slot> out_, in_, merged_;
  BigVector<std::uint8_t> ways_;
  std::vector<std::size_t> breaks_;
};

class SimpleGraph {
 public:
  explicit SimpleGraph(const GraphView& view);

  Slot size() const { return static_cast<Slot>(degrees_.size()); }
  const BigVector<std::uint32_t>& degrees() const { return degrees_; }
  Neighbors operator[](Slot v) const {
    return {{targets_.data() + starts_[v], degrees_[v]},
            ways_.empty() ? nullptr : ways_.data() + starts_[v]};
  }
  /// Leaves u among v's neighbours, with 0 ways. Requires a directed graph, and that it is there.
  void clear_ways(Slot v, Slot u);

 private:
  BigVector<std::uint64_t> starts_;
  BigVector<std::uint32_t> degrees_;
  BigVector<Slot> targets_;
  BigVector<std::uint8_t> ways_;
};

}  // namespace varve::engines
