// Core numbers with all versions' edges are upper bounds for each. A version lowers them, starting
// at the ends of the edges that it lacks, until each vertex has as many neighbours at its level as
// it claims (Montresor, De Pellegrini and Miorandi, 2013).
#include <deque>
#include "engines/algorithms/kcore/kcore.h"
#include "engines/algorithms/simple_graph.h"
#include "engines/kairos/halving.h"
#include "engines/kairos/sharing.h"

namespace varve::engines {
namespace {

/// The highest level, up to `bound`, that so many of the neighbours reach.
std::uint32_t supported_level(std::span<const Slot> neighbors,
                              const BigVector<std::uint32_t>& cores, std::uint32_t bound,
                              std::vector<std::uint32_t>& tally) {
  tally.assign(bound + 1, 0);
  for (const Slot u : neighbors) ++tally[std::min(cores[u], bound)];
  std::uint32_t level = bound;
  for (std::uint32_t reaching = tally[level]; reaching < level;) reaching += tally[--level];
  return level;
}

/// Gives up, with false, where peeling afresh would be quicker.
bool lower_cores(const GraphView& view, std::span<const Addition> arcs,
                 BigVector<std::uint32_t>& cores) {
  std::deque<Slot> waiting;
  std::vector<bool> waits(view.slots);
  auto budget = static_cast<std::int64_t>((view.rough_arcs + 16 * std::uint64_t{view.slots}) /
                                          storage::thread_count());
  const auto wake = [&](Slot v) {
    if (waits[v]) return;
    waits[v] = true;
    waiting.push_back(v);
    budget -= std::int64_t{8} + view.out.shared.degree(v) +
              (view.directed ? view.in.shared.degree(v) : 0);
  };
  for (const auto [source, arc] : arcs) {
    const Slot target = view.out.varied.targets[arc];
    if (view.out.accepts[view.out.varied.sets[arc]] != 0) continue;
    if (cores[source] <= cores[target]) wake(source);
    if (cores[target] <= cores[source]) wake(target);
  }
  NeighborReader reader;
  std::vector<std::uint32_t> tally;
  for (; !waiting.empty() && budget > 0; waiting.pop_front()) {
    const Slot v = waiting.front();
    waits[v] = false;
    const auto neighbors = reader.read(view, v).slots;
    const std::uint32_t before =
        std::exchange(cores[v], supported_level(neighbors, cores, cores[v], tally));
    if (cores[v] == before) continue;
    for (const Slot u : neighbors) {
      if (cores[u] > cores[v] && cores[u] <= before) wake(u);
    }
  }
  return waiting.empty();
}

}  // namespace

void share_cores(GroupRun& run) {
  const BigVector<std::uint32_t> bounds = core_numbers(run.view_union());
  const BigVector<Addition> arcs = varied_arcs(run.group());
  for (std::size_t version = 0; version < run.group().size(); ++version) {
    BigVector<std::uint32_t> cores = bounds;
    if (!lower_cores(run.view_version(version), arcs, cores))
      return run.run_apart(version, run.group().size());
    run.deliver(version, std::move(cores));
  }
}

}  // namespace varve::engines
