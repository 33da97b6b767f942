// What S6 needs to know of a database besides its size.
#include "bench/workload.h"
#include "storage/graph/element_changes.h"
#include "storage/history/net_change.h"

namespace varve::bench {
namespace {

void stored_changes(benchmark::State& state) {
  const auto store = workload();
  const storage::VersionNumber end = store->inventory().next_version;
  for ([[maybe_unused]] auto iteration : state) {
    double edge_changes = 0;
    double import_state_bytes = 0;
    for (storage::VersionNumber number = 1; number < end; ++number) {
      const storage::VersionRecord version = store->version(number);
      for_each_changed_edge(net_change(*store, store->version(version.base), version),
                            [&](const auto&) { ++edge_changes; });
      import_state_bytes += static_cast<double>(version.import_state.size);
    }
    state.counters["versions"] = static_cast<double>(end - 1);
    state.counters["edge_changes"] = edge_changes;
    state.counters["import_state_bytes"] = import_state_bytes;
  }
}
BENCHMARK(stored_changes)->Iterations(1);

}  // namespace
}  // namespace varve::bench
