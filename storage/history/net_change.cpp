#include "storage/history/net_change.h"

#include "storage/history/lines.h"

namespace varve::storage {
namespace {

std::uint64_t cost_to_load(const VersionRecord& version) {
  return version.root_size + version.churn - version.root_churn;
}

}  // namespace

Changes net_change(const VersionSource& store, const VersionRecord& from, const VersionRecord& to) {
  Changes changes;
  const VersionRecord fork = fork_point(store, from, to);
  if (fork.number != 0 &&
      from.churn + to.churn - 2 * fork.churn <= cost_to_load(from) + cost_to_load(to)) {
    for (const auto& delta : store.deltas_since(fork.number, from)) delta->append_to(changes, true);
    for (const auto& delta : store.deltas_since(fork.number, to)) delta->append_to(changes);
  } else {
    store.load_graph(from).append_to(changes, true);
    store.load_graph(to).append_to(changes);
  }
  changes.normalize();
  return changes;
}

}  // namespace varve::storage
