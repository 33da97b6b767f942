// The Version Traveler paper's microbenchmark: 1,000 stars of 1,000 out-edges, whose centres each
// gain or lose a few. It shows what each entry mode costs to switch, to read and to hold.
#include <algorithm>
#include <numeric>
#include <random>

#include "bench/workload.h"
#include "engines/stopwatch.h"
#include "storage/graph/root_builder.h"
#include "storage/hybrid/hybrid_graph.h"
#include "varve/detail/arc_view.h"

namespace varve::bench {
namespace {

using namespace storage;

constexpr KeyId kStars = 1000;
constexpr KeyId kLeaves = 1000;
constexpr KeyId kSpareLeaves = 100;
constexpr KeyId kStride = 1 + kLeaves + kSpareLeaves;

/// Each star's vertices but its centre, shuffled. The first kLeaves of them start out joined to it.
std::vector<KeyId> shuffled_leaves() {
  std::vector<KeyId> leaves(kStride - 1);
  std::iota(leaves.begin(), leaves.end(), 1);
  std::shuffle(leaves.begin(), leaves.end(), std::mt19937(1));
  return leaves;
}

void add_spokes(std::span<const KeyId> leaves, Facts& edges) {
  for (KeyId centre = 0; centre < kStars * kStride; centre += kStride) {
    for (const KeyId leaf : leaves) edges.add(make_ends(centre, centre + leaf), 0);
  }
}

Facts as_arcs(const Facts& edges, const Root& root) {
  Facts arcs;
  for (const Ends edge : edges.ends)
    arcs.add(
        make_ends(root.slot_of(source_of(edge)).value(), root.slot_of(target_of(edge)).value()), 0);
  arcs.sort(RecordList());
  return arcs;
}

/// Arguments: the mode, and the edges that each centre gains (or, below 0, loses).
void stars(benchmark::State& state) {
  const auto mode = static_cast<EntryMode>(state.range(0));
  const std::int64_t gain = state.range(1);
  const std::vector<KeyId> leaves = shuffled_leaves();
  FactSet graph;
  for (KeyId v = 0; v < kStars * kStride; ++v) graph.vertices.add(v, 0);
  add_spokes(std::span(leaves).first(kLeaves), graph.edges);
  const Root root(build_root(std::move(graph), {}, true));

  // The first step takes one spoke away and so gives each centre an entry. The second is measured.
  Facts first;
  Facts second;
  add_spokes(std::span(leaves).first(1), first);
  add_spokes(
      std::span(leaves).subspan(gain > 0 ? kLeaves : 1, static_cast<std::size_t>(std::abs(gain))),
      second);
  Overlay overlay(root.out());
  EntryCounts counts;
  const auto base_mode = [&](const EntryFacts&) {
    return mode == EntryMode::shared ? mode : EntryMode::full;
  };
  auto base = overlay.prepare(as_arcs(first, root), {}, {}, base_mode, counts);
  overlay.apply(base);
  const std::size_t base_bytes = overlay.memory_bytes();
  const Facts arcs = as_arcs(second, root);
  auto step = overlay.prepare(
      gain > 0 ? Facts() : arcs, gain > 0 ? arcs : Facts(), {},
      [&](const EntryFacts&) { return mode; }, counts);

  std::vector<Slot> centres(kStars);
  for (KeyId star = 0; star < kStars; ++star) centres[star] = root.slot_of(star * kStride).value();
  double switching = 0;
  double reading = 0;
  for ([[maybe_unused]] auto iteration : state) {
    engines::Stopwatch clock;
    overlay.apply(step);
    switching += clock.lap();
    const detail::Adjacency out = overlay.adjacency();
    Slot sum = 0;
    for (const Slot centre : centres)
      detail::ArcView{out}.for_each_neighbor(centre, [&](Slot leaf) { sum += leaf; });
    benchmark::DoNotOptimize(sum);
    reading += clock.lap();
    if (out.degree(centres.back()) != kLeaves - 1 + gain) state.SkipWithError("wrong degree");
    overlay.revert(step);
  }
  state.counters["switch_seconds"] = {switching, benchmark::Counter::kAvgIterations};
  state.counters["read_seconds"] = {reading, benchmark::Counter::kAvgIterations};
  state.counters["delta_bytes"] = static_cast<double>(overlay.memory_bytes() - base_bytes);
}
BENCHMARK(stars)->ArgsProduct({{0, 1, 2}, {1, 10, 100, -1, -10, -100}})->Iterations(200);

}  // namespace
}  // namespace varve::bench
