// I1: a repair after 10,000 changes, 1% of them removals, beside the kernel on the same version.
#include <benchmark/benchmark.h>

#include "bench/statistics.h"
#include "bench/workload.h"
#include "engines/algorithms/compute.h"
#include "engines/incremental/incremental.h"
#include "engines/stopwatch.h"

namespace varve::bench {
namespace {

/// Each version of the workload after its first is one such change.
void repair(benchmark::State& state, const Algorithm& algorithm) {
  const auto store = workload();
  engines::Incremental engine(store, store->names(), 1, {});
  const auto phases = engines::phases_of(algorithm, engine.context());
  storage::VersionNumber version = 1;
  engine.advance(store->version(version), *phases);
  phases->values().summary();
  std::vector<double> repairs;
  std::vector<double> switches;
  std::vector<double> kernels;
  for ([[maybe_unused]] auto iteration : state) {
    const storage::VersionRecord next = store->version(++version);
    engines::Stopwatch clock;
    const auto outcome = engine.advance(next, *phases);
    const auto summary = phases->values().summary();
    repairs.push_back(clock.lap() - outcome.switch_seconds);
    switches.push_back(outcome.switch_seconds);
    engines::Values fresh = engines::compute(algorithm, engine.context());
    kernels.push_back(clock.lap());
    if (outcome.fresh_because != nullptr) state.SkipWithError(outcome.fresh_because);
    if (summary != engines::result_of(algorithm, engine.context(), std::move(fresh))->summary())
      state.SkipWithError("the engines disagree");
  }
  state.counters["repair_seconds"] = median(repairs);
  state.counters["switch_seconds"] = median(switches);
  state.counters["kernel_seconds"] = median(kernels);
}

BENCHMARK_CAPTURE(repair, bfs, Bfs{source()})->Iterations(5);
BENCHMARK_CAPTURE(repair, wcc, Wcc{})->Iterations(5);
BENCHMARK_CAPTURE(repair, lcc, Lcc{})->Iterations(5);

}  // namespace

}  // namespace varve::bench
