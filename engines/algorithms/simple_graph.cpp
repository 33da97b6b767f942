#include "engines/algorithms/simple_graph.h"

#include <algorithm>
#include "engines/algorithms/per_thread.h"

namespace varve::engines {

void NeighborReader::collect(const ArcView& arcs, Slot v, BigVector<Slot>& list) {
  list.clear();
  breaks_.clear();
  arcs.for_each_run(v, [&](detail::Arcs run) {
    const std::size_t size = list.size();
    if (run.size > 0 && size > 0 && run.targets[0] < list.back()) breaks_.push_back(size);
    list.resize(size + run.size);
    std::copy_n(run.targets, run.size, list.data() + size);
  });
  // The later stretches are the short ones, so they merge first.
  for (; !breaks_.empty(); breaks_.pop_back()) {
    Slot* const first = list.data() + (breaks_.size() > 1 ? breaks_[breaks_.size() - 2] : 0);
    Slot* const middle = list.data() + breaks_.back();
    merged_.resize(list.size());
    std::copy(merged_.data(),
              std::merge(first, middle, middle, list.data() + list.size(), merged_.data()), first);
  }
  std::size_t kept = 0;
  for (Slot before = v; const Slot u : list) {
    list[kept] = u;
    kept += static_cast<std::size_t>(u != before) & static_cast<std::size_t>(u != v);
    before = u;
  }
  list.resize(kept);
}

Neighbors NeighborReader::read(const GraphView& view, Slot v) {
  collect(view.out, v, out_);
  if (!view.directed) return {out_};
  collect(view.in, v, in_);
  merged_.resize(out_.size() + in_.size());
  ways_.resize(merged_.size());
  constexpr Slot kPastTheEnd = UINT32_MAX;
  out_.push_back(kPastTheEnd);
  in_.push_back(kPastTheEnd);
  std::size_t size = 0;
  for (const Slot *a = out_.data(), *b = in_.data(); std::min(*a, *b) != kPastTheEnd; ++size) {
    const Slot u = merged_[size] = std::min(*a, *b);
    ways_[size] = 1 + (*a == *b);
    a += *a == u;
    b += *b == u;
  }
  return {{merged_.data(), size}, ways_.data()};
}

SimpleGraph::SimpleGraph(const GraphView& view)
    : starts_(std::size_t{view.slots} + 1), degrees_(view.slots) {
  starts_[0] = 0;
  storage::parallel_each(view.slots, [&](std::size_t i) {
    const auto v = static_cast<Slot>(i);
    starts_[i + 1] = std::uint64_t{view.out.degree(v)} + (view.directed ? view.in.degree(v) : 0);
  });
  for (Slot v = 0; v < view.slots; ++v) starts_[v + 1] += starts_[v];
  targets_.resize(starts_.back());
  if (view.directed) ways_.resize(targets_.size());
  PerThread<NeighborReader> readers;
  readers.for_each(view.slots, [&](Slot v, NeighborReader& reader) {
    const Neighbors neighbors = reader.read(view, v);
    degrees_[v] = static_cast<std::uint32_t>(neighbors.slots.size());
    std::ranges::copy(neighbors.slots, targets_.data() + starts_[v]);
    if (view.directed) std::copy_n(neighbors.way_counts, degrees_[v], ways_.data() + starts_[v]);
  });
}

void SimpleGraph::clear_ways(Slot v, Slot u) {
  ways_[static_cast<std::size_t>(&*std::ranges::lower_bound((*this)[v].slots, u) -
                                 targets_.data())] = 0;
}

}  // namespace varve::engines
