// K1: each kernel on the first version of the workload, from the source that $VARVE_SOURCE names.
#include <cstdlib>

#include "bench/statistics.h"
#include "bench/workload.h"
#include "engines/algorithms/compute.h"
#include "engines/stopwatch.h"

namespace varve::bench {
namespace {

void kernel(benchmark::State& state, const Algorithm& algorithm) {
  const auto store = workload();
  storage::VersionCursor cursor(store);
  cursor.switch_to(1);
  engines::GraphContext context(store->names());
  context.follow(cursor);
  std::vector<double> seconds;
  for ([[maybe_unused]] auto iteration : state) {
    engines::Stopwatch clock;
    const auto result = engines::compute(algorithm, context);
    seconds.push_back(clock.lap());
  }
  state.counters["seconds"] = median(seconds);
}
BENCHMARK_CAPTURE(kernel, bfs, Bfs{source()})->Iterations(7);
BENCHMARK_CAPTURE(kernel, wcc, Wcc{})->Iterations(7);
BENCHMARK_CAPTURE(kernel, pagerank, PageRank{})->Iterations(7);
BENCHMARK_CAPTURE(kernel, sssp, Sssp{source()})->Iterations(7);
BENCHMARK_CAPTURE(kernel, triangles, Triangles{})->Iterations(3);

}  // namespace
}  // namespace varve::bench
