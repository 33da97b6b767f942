#include <algorithm>
#include <cmath>
#include "engines/algorithms/bfs/bfs.h"
#include "engines/algorithms/settings.h"
#include "engines/algorithms/sssp/sssp.h"
#include "engines/kairos/halving.h"
#include "engines/kairos/sharing.h"

namespace varve::engines {
namespace {

/// Spreads lowered hops, nearest first. Gives up, with false, after reading `budget` arcs.
bool spread_hops(const GraphView& view, std::vector<storage::Ends> starts, std::uint64_t budget,
                 BigVector<std::uint32_t>& hops) {
  std::ranges::sort(starts);
  std::vector<storage::Ends> queue;
  for (std::size_t start = 0, next = 0; start < starts.size() || next < queue.size();) {
    const bool from_queue =
        start == starts.size() || (next < queue.size() && queue[next] < starts[start]);
    const storage::Ends entry = from_queue ? queue[next++] : starts[start++];
    const Slot v = storage::target_of(entry);
    const std::uint32_t beyond = storage::source_of(entry) + 1;
    if (hops[v] + 1 != beyond) continue;
    if (view.out.shared.degree(v) >= budget) return false;
    budget -= view.out.shared.degree(v) + 1;
    view.out.for_each_neighbor(v, [&](Slot u) {
      if (hops[u] <= beyond) return;
      hops[u] = beyond;
      queue.push_back(storage::make_ends(beyond, u));
    });
  }
  return true;
}

/// Calls `found(reach)` for each of the arcs that leads somewhere sooner.
template <class Found>
void for_each_shortcut(std::span<const Addition> arcs, const detail::VariedArcs& varied,
                       std::span<const double> weights, const BigVector<double>& distances,
                       const Found& found) {
  for (const auto [source, arc] : arcs) {
    const Reach reach{distances[source] + weights[varied.row(arc)], varied.targets[arc]};
    if (reach.distance < distances[reach.vertex]) found(reach);
  }
}

}  // namespace

void share_hops(GroupRun& run, const Bfs& settings) {
  const auto source = run.context().slot_of(required_source(settings.source));
  const detail::VariedArcs varied = run.group().out();
  share_by_halves(run, bfs(run.view_common(run.all()), source), [&](auto& hops, auto arcs) {
    std::vector<storage::Ends> starts;
    for (const auto [from, arc] : arcs) {
      const Slot to = varied.targets[arc];
      if (hops[from] != kUnreached && hops[from] + 1 < hops[to])
        starts.push_back(storage::make_ends(hops[to] = hops[from] + 1, to));
    }
    // A fresh search reads only a small part of the arcs, and on all threads.
    const GraphView& view = run.context().view();
    if (!spread_hops(
            view, std::move(starts),
            (view.rough_arcs / 8 + 4 * std::uint64_t{view.slots}) / storage::thread_count(), hops))
      hops = bfs(view, source);
  });
}

double share_distances(GroupRun& run, const Sssp& settings, double collapse) {
  if (!run.weights_fit({settings.weight})) return run.run_apart(), 0;
  const auto weights = run.context().weights({settings.weight});
  const detail::VariedArcs varied = run.group().out();
  double loss = 0;
  const auto add = [&](BigVector<double>& distances, std::span<const Addition> arcs) {
    std::vector<Reach> starts;
    for_each_shortcut(arcs, varied, weights, distances, [&](Reach reach) {
      const double gain = 1 - reach.distance / distances[reach.vertex];
      if (collapse > 0 && gain <= collapse) {
        loss = std::max(loss, gain);
      } else {
        distances[reach.vertex] = reach.distance;
        starts.push_back(reach);
      }
    });
    shorten_from(starts, run.context().view(), weights, distances);
  };
  share_by_halves(run,
                  sssp(run.view_common(run.all()), weights,
                       run.context().slot_of(required_source(settings.source))),
                  add);
  return loss;
}

}  // namespace varve::engines
