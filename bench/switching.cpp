// S2, S3 and S4: the hybrid CSR with ten deltas loaded.
#include <algorithm>

#include "bench/statistics.h"
#include "bench/workload.h"
#include "engines/algorithms/pagerank/power_iteration.h"
#include "engines/stopwatch.h"

#include "storage/hybrid/version_cursor.h"

namespace varve::bench {
namespace {

using namespace storage;
using Ranks = engines::PowerIteration<float>;

constexpr VersionNumber kTenDeltas = 11;

/// A CSR with no overlay to look at.
struct PlainCsr {
  const std::uint64_t* offsets;
  const Slot* targets;

  void sum(const float* shares, Slot from, Slot to, double* sums) const {
    const PlainCsr csr = *this;
    for (Slot v = from; v < to; ++v) {
      const auto degree = static_cast<std::uint32_t>(csr.offsets[v + 1] - csr.offsets[v]);
      sums[v - from] = engines::sum_shares({csr.targets + csr.offsets[v], nullptr, degree}, shares);
    }
  }
};

/// Switches back and forth between neighbours, with a PageRank's arrays in memory. With no deltas
/// it only gives the peak memory of one version.
void switch_versions(benchmark::State& state) {
  const auto last = static_cast<VersionNumber>(1 + state.range(0));
  VersionCursor cursor(workload());
  for (VersionNumber number = 1; number <= last; ++number) cursor.switch_to(number);
  Ranks ranks(cursor.graph(), {cursor.graph().out()}, {}, cursor.version().version.vertex_count,
              0.85);
  const engines::NeighborSums sums({cursor.graph().in()}, cursor.graph().slot_count());
  ranks.round(sums);
  const CursorStats loaded = cursor.stats();

  const VersionNumber period = std::max<VersionNumber>(1, 2 * (last - 1));
  VersionNumber tick = last - 1;
  for ([[maybe_unused]] auto iteration : state) {
    tick = (tick + 1) % period;
    cursor.switch_to(1 + std::min(tick, period - tick));
  }
  if (cursor.stats().deltas_loaded != loaded.deltas_loaded || loaded.roots_built != 0)
    state.SkipWithError("the deltas did not stay cached");
  state.counters["peak_bytes"] = peak_bytes();
}
BENCHMARK(switch_versions)->Arg(0)->Arg(10)->Arg(63)->Iterations(504)->UseRealTime();

/// The same round in turns on the hybrid graph and on a plain CSR built for that version.
void pagerank_round(benchmark::State& state) {
  const auto store = workload();
  VersionCursor cursor(store);
  for (VersionNumber number = 1; number <= kTenDeltas; ++number) cursor.switch_to(number);
  const HybridGraph rebuilt(std::make_shared<Root>(store->graph(cursor.version()).as_root()));
  const PlainCsr plain{rebuilt.in().offsets, rebuilt.in().targets};

  const std::uint64_t vertices = cursor.version().version.vertex_count;
  Ranks on_hybrid(cursor.graph(), {cursor.graph().out()}, {}, vertices, 0.85);
  Ranks on_plain(rebuilt, {rebuilt.out()}, {}, vertices, 0.85);
  engines::Stopwatch setup;
  const engines::NeighborSums hybrid({cursor.graph().in()}, cursor.graph().slot_count());
  state.counters["setup_seconds"] = setup.lap();
  std::vector<double> hybrid_seconds;
  std::vector<double> plain_seconds;
  for ([[maybe_unused]] auto iteration : state) {
    engines::Stopwatch clock;
    const double change = on_hybrid.round(hybrid);
    hybrid_seconds.push_back(clock.lap());
    const double plain_change = on_plain.round(plain);
    plain_seconds.push_back(clock.lap());
    if (std::abs(change - plain_change) > 1e-7) state.SkipWithError("the two rounds disagree");
  }
  state.counters["hybrid_seconds"] = median(hybrid_seconds);
  state.counters["plain_seconds"] = median(plain_seconds);
}
BENCHMARK(pagerank_round)->Iterations(41)->UseRealTime();

}  // namespace
}  // namespace varve::bench
