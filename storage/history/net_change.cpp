#include "storage/history/net_change.h"

#include "storage/history/lines.h"

namespace varve::storage {
namespace {

std::uint64_t cost_to_load(const VersionRecord& version) {
  return version.root_size + version.churn - version.root_churn;
}

void append_deltas(const Store& store, VersionNumber ancestor, VersionRecord at, bool inverted,
                   Changes& changes) {
  for (; at.number != ancestor; at = store.version(at.parent())) {
    store.delta(at)->append_to(changes, inverted);
  }
}

}  // namespace

Changes net_change(const Store& store, const VersionRecord& from, const VersionRecord& to) {
  Changes changes;
  const VersionRecord fork = fork_point(store, from, to);
  if (fork.number != 0 &&
      from.churn + to.churn - 2 * fork.churn <= cost_to_load(from) + cost_to_load(to)) {
    append_deltas(store, fork.number, from, true, changes);
    append_deltas(store, fork.number, to, false, changes);
  } else {
    store.graph(from).append_to(changes, true);
    store.graph(to).append_to(changes);
  }
  changes.normalize();
  return changes;
}

}  // namespace varve::storage
