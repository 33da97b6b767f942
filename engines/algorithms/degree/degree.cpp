#include "engines/algorithms/degree/degree.h"

#include <algorithm>

#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

std::uint32_t count_loops(const ArcView& adjacency, Slot v) {
  std::size_t loops = 0;
  adjacency.for_each_run(v, [&](detail::Arcs arcs) {
    const auto [first, last] = std::equal_range(arcs.targets, arcs.targets + arcs.size, v);
    loops += static_cast<std::size_t>(last - first);
  });
  return static_cast<std::uint32_t>(loops);
}

}  // namespace

BigVector<std::uint32_t> degree(const GraphView& view, const Degree& settings) {
  const ArcView out = view.out;
  const ArcView in = view.in;
  BigVector<std::uint32_t> degrees(view.slots);
  storage::parallel_each(degrees.size(), [&](std::size_t i) {
    const auto v = static_cast<Slot>(i);
    if (view.directed) {
      degrees[v] = (settings.direction != Direction::in ? out.degree(v) : 0) +
                   (settings.direction != Direction::out ? in.degree(v) : 0);
    } else {
      degrees[v] = out.degree(v) + count_loops(out, v);  // A loop is stored once, and has two ends.
    }
  });
  return degrees;
}

}  // namespace varve::engines
