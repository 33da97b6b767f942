#include "storage/hybrid/switch_costs.h"

#include <algorithm>

#include "storage/history/lines.h"

namespace varve::storage {
namespace {

/// For the price of one change, this many elements of a root can be checked and opened, or built.
constexpr std::uint64_t kOpenedPerChange = 64;
constexpr std::uint64_t kBuiltPerChange = 4;
/// One extra run costs a kernel about as much as reading a few arcs, so with one run for this many
/// elements it has lost about a quarter of its speed.
constexpr std::uint64_t kElementsPerExtraRun = 8;
constexpr std::uint64_t kSlack = 1024;

std::uint64_t most_extra_runs(const VersionRecord& version) {
  return version.size() / kElementsPerExtraRun + kSlack;
}

}  // namespace

std::uint64_t cost_to_walk(const VersionSource& store, const VersionRecord& from,
                           const VersionRecord& to) {
  if (to.base == from.number) return to.churn - from.churn;
  const VersionRecord fork = fork_point(store, from, to);
  return fork.number != 0 ? from.churn + to.churn - 2 * fork.churn : kNoWay;
}

std::uint64_t cost_to_reopen(const VersionRecord& version) {
  return version.churn - version.root_churn + version.root_size / kOpenedPerChange;
}

std::uint64_t cost_to_rebuild(const VersionRecord& version) {
  return (version.churn - version.root_churn + version.root_size) / kBuiltPerChange + kSlack;
}

bool would_slow(std::uint64_t changes, const VersionRecord& version) {
  // A change gives an extra run to a vertex that has none yet.
  return std::min(changes, version.version.vertex_count) > most_extra_runs(version);
}

bool is_slow(const HybridGraph& graph, const VersionRecord& version) {
  return graph.extra_runs() > most_extra_runs(version) ||
         graph.slot_count() >
             2 * version.version.vertex_count + version.version.edge_count / 4 + kSlack;
}

std::shared_ptr<const Root> own_root(const VersionSource& store, const VersionRecord& version) {
  if (version.root_version == version.number) return store.root(version);
  return std::make_shared<Root>(store.graph(version).as_root());
}

}  // namespace varve::storage
