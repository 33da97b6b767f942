#include "query/graph/open_graph.h"

#include <algorithm>

#include <tbb/task_arena.h>

#include "query/values/compare.h"
#include "storage/graph/record.h"
#include "storage/graph/root_builder.h"
#include "storage/util/parallel.h"
#include "storage/util/sort.h"

namespace varve::query {
namespace {

constexpr std::size_t kMostIdleGraphs = 3;
constexpr std::uint64_t kNoEntry = UINT64_MAX;

}  // namespace

std::optional<std::uint32_t> SlotIndex::hash_in(std::string_view record, bool is_label,
                                                storage::Symbol symbol) {
  if (is_label) return storage::has_label(record, symbol) ? std::optional(0U) : std::nullopt;
  const Value value = storage::find_property(record, symbol);
  return value.is_absent() ? std::nullopt
                           : std::optional(static_cast<std::uint32_t>(hash_of(to_datum(value))));
}

SlotIndex::SlotIndex(const storage::HybridGraph& graph, const storage::Names& names,
                     const Subject& subject) {
  const auto symbol = names.find_name(subject.name);
  if (!symbol) return;
  entries_.resize(graph.slot_count());
  storage::parallel_each(entries_.size(), [&](std::size_t i) {
    const auto v = static_cast<Slot>(i);
    const auto hash = graph.present(v)
                          ? hash_in(graph.records()[graph.vertex_row(v)], subject.is_label, *symbol)
                          : std::nullopt;
    entries_[i] = hash ? storage::make_ends(*hash, v) : kNoEntry;
  });
  std::erase(entries_, kNoEntry);
  entries_.shrink_to_fit();
  if (!subject.is_label) storage::vector_sort(entries_);
}

bool SlotIndex::find(std::uint32_t hash, std::vector<Slot>& slots) const {
  std::ranges::transform(std::ranges::equal_range(entries_, hash, {}, storage::source_of),
                         std::back_inserter(slots), storage::target_of);
  const auto later = later_.find(hash);
  if (later != later_.end()) slots.insert(slots.end(), later->second.begin(), later->second.end());
  return later == later_.end();
}

void OpenGraph::move_to(const storage::VersionRecord& version) {
  const bool stays = std::exchange(names_, nullptr) != nullptr && version.number == version_.number;
  auto names = store_->names();
  if (version.number == 0) {
    if (!empty_)
      empty_.emplace(
          std::make_shared<storage::Root>(storage::build_root({}, {}, store_->directed())));
    indexes_.clear();
  } else if (!stays) {
    const bool same_slots =
        cursor_.switch_to(version) && cursor_.catch_up() && version_.number != 0;
    index_changes_ += cursor_.change().vertices.size();
    if (!same_slots || index_changes_ > cursor_.graph().slot_count() / 4) indexes_.clear();
    if (indexes_.empty()) index_changes_ = 0;
    update_indexes(*names);
  }
  version_ = version;
  names_ = std::move(names);
}

void OpenGraph::update_indexes(const storage::Names& names) {
  const storage::HybridGraph& now = cursor_.graph();
  for (auto& [subject, index] : indexes_) {
    const auto symbol = names.find_name(subject.name);
    for (const auto& [v, before] : cursor_.change().vertices) {
      if (!symbol || !now.present(v)) continue;
      if (const auto hash =
              SlotIndex::hash_in(now.records()[now.vertex_row(v)], subject.is_label, *symbol))
        index.add(*hash, v);
    }
  }
}

const SlotIndex& OpenGraph::index(const SlotIndex::Subject& subject,
                                  storage::FunctionRef<void(SlotIndex&)> fill) {
  const std::lock_guard lock(index_mutex_);
  if (const auto known = indexes_.find(subject); known != indexes_.end()) return known->second;
  // While it waits for its loop, this thread must not take up another task that wants the lock.
  SlotIndex made =
      tbb::this_task_arena::isolate([&] { return SlotIndex(graph(), *names_, subject); });
  fill(made);
  return indexes_.emplace(subject, std::move(made)).first->second;
}

std::unique_ptr<OpenGraph> GraphPool::take_idle(const storage::Store& store,
                                                const storage::VersionRecord& version) {
  const std::lock_guard lock(mutex_);
  std::erase_if(idle_, [&](const auto& graph) { return graph->store().get() != &store; });
  auto chosen = std::ranges::find_if(
      idle_, [&](const auto& graph) { return graph->version().number == version.number; });
  if (chosen == idle_.end())
    chosen = std::ranges::find_if(
        idle_, [&](const auto& graph) { return graph->version().number == version.base; });
  if (chosen == idle_.end() && idle_.size() >= kMostIdleGraphs) chosen = idle_.begin();
  if (chosen == idle_.end()) return nullptr;
  auto graph = std::move(*chosen);
  idle_.erase(chosen);
  return graph;
}

std::shared_ptr<OpenGraph> GraphPool::lease(const std::shared_ptr<const storage::Store>& store,
                                            const storage::VersionRecord& version) {
  auto graph = take_idle(*store, version);
  if (!graph) graph = std::make_unique<OpenGraph>(store);
  graph->move_to(version);
  const auto give_back = [pool = weak_from_this()](OpenGraph* done) {
    std::unique_ptr<OpenGraph> own(done);
    const auto kept = pool.lock();
    if (!kept || !own->is_sound()) return;
    const std::lock_guard lock(kept->mutex_);
    if (kept->idle_.size() >= kMostIdleGraphs) kept->idle_.erase(kept->idle_.begin());
    kept->idle_.push_back(std::move(own));
  };
  return {graph.release(), give_back};
}

void GraphPool::clear() {
  const std::lock_guard lock(mutex_);
  idle_.clear();
}

}  // namespace varve::query
