// Peeling, a level at a time (Kabir and Madduri, "Parallel k-core decomposition on multicore
// platforms", 2017): a thread that brings a neighbour down to the level peels that one too.
#include "engines/algorithms/kcore/kcore.h"

#include <algorithm>
#include "engines/algorithms/per_thread.h"
#include "engines/algorithms/relaxed.h"
#include "engines/algorithms/simple_graph.h"

namespace varve::engines {
namespace {

void peel(const SimpleGraph& graph, Slot first, std::uint32_t level, std::uint32_t* degrees,
          std::vector<Slot>& waiting) {
  for (waiting = {first}; !waiting.empty();) {
    const Slot v = waiting.back();
    waiting.pop_back();
    for (const Slot u : graph[v].slots) {
      std::uint32_t seen = relaxed::load(degrees[u]);
      while (seen > level && !relaxed::claim(degrees[u], seen, seen - 1))
        seen = relaxed::load(degrees[u]);
      if (seen == level + 1) waiting.push_back(u);
    }
  }
}

}  // namespace

BigVector<std::uint32_t> core_numbers(const GraphView& view) {
  const SimpleGraph graph(view);
  BigVector<std::uint32_t> degrees = graph.degrees();
  BigVector<Slot> left(view.slots);
  for (Slot v = 0; v < view.slots; ++v) left[v] = v;
  PerThread<std::vector<Slot>> stacks;
  std::vector<Slot> lowest;
  for (std::uint32_t level = 0;;) {
    // One pass drops what was peeled, and finds the next level and its vertices.
    std::uint32_t next = UINT32_MAX;
    std::size_t kept = 0;
    for (const Slot v : left) {
      if (degrees[v] <= level) continue;
      left[kept++] = v;
      if (degrees[v] < next) lowest.clear();
      next = std::min(next, degrees[v]);
      if (degrees[v] == next) lowest.push_back(v);
    }
    if (kept == 0) return degrees;
    left.resize(kept);
    level = next;
    stacks.for_each(lowest.size(), [&](Slot i, auto& stack) {
      peel(graph, lowest[i], level, degrees.data(), stack);
    });
  }
}

}  // namespace varve::engines
