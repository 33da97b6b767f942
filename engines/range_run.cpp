#include "engines/range_run.h"

#include "storage/typed_edges.h"
#include "storage/util/report_progress.h"

namespace varve::engines {

std::shared_ptr<const storage::VersionSource> source_for(
    const std::shared_ptr<const storage::Store>& store, const RunOptions& options) {
  if (options.edge_types.empty()) return store;
  return std::make_shared<storage::TypedEdges>(store, options.edge_types);
}

RangeRun::RangeRun(const std::shared_ptr<const storage::Store>& store,
                   std::span<const storage::VersionNumber> versions, const RunOptions& options)
    : source_(source_for(store, options)), versions_(versions), options_(options) {}

void RangeRun::run(GroupLimits limits,
                   storage::FunctionRef<void(const storage::VersionCursor&)> alone,
                   storage::FunctionRef<void(storage::VersionGroup&, std::size_t)> together) {
  limits.memory_bytes = options_.memory_bytes;
  const bool automatic = options_.engine == Engine::automatic && options_.collapse == 0;
  // With fewer versions, building a group costs more than it saves.
  const std::size_t fewest = automatic ? 4 : 2;
  stats_.engine = automatic || options_.engine == Engine::traveler ? "traveler" : "kairos";
  std::optional<storage::VersionCursor> cursor;
  const auto note_loading = [&] {
    (stats_.versions == 0 ? stats_.open_seconds : stats_.switch_seconds) += clock_.lap();
  };
  while (stats_.versions < versions_.size()) {
    report_progress();
    const auto rest = versions_.subspan(stats_.versions);
    auto records =
        next_group(*source_, options_.engine == Engine::traveler ? rest.first(1) : rest, limits);
    if (records.size() < fewest) {
      if (!cursor)
        cursor.emplace(source_, storage::CursorOptions{.cache_bytes = options_.memory_bytes});
      cursor->switch_to(rest.front());
      note_loading();
      alone(*cursor);
      continue;
    }
    cursor.reset();
    stats_.engine = "kairos";
    const std::size_t memory = limits.memory_for(records.front());
    storage::VersionGroup group(*source_, std::move(records));
    note_loading();
    together(group, memory);
  }
}

void RangeRun::deliver(bool shared, storage::FunctionRef<void()> call_back) {
  stats_.compute_seconds += clock_.lap();
  call_back();
  stats_.output_seconds += clock_.lap();
  ++stats_.versions;
  stats_.shared_versions += shared;
  if (stats_.versions < versions_.size()) report_progress();
}

void RangeRun::report_progress() const {
  storage::report_progress(options_.progress, {"Running", stats_.versions, versions_.size()});
}

}  // namespace varve::engines
