#include "varve/diff.h"

#include <algorithm>
#include <mutex>

#include "storage/api/snapshot_state.h"
#include "storage/graph/element.h"
#include "storage/graph/element_changes.h"
#include "storage/graph/key_order.h"
#include "storage/graph/translation.h"
#include "storage/history/net_change.h"
#include "storage/history/revisions.h"

namespace varve {

using namespace storage;

namespace {

void count(DiffStat::Counts& counts, const ElementChange& element) {
  counts.added += element.before == kNoRow;
  counts.removed += element.after == kNoRow;
  counts.changed += element.before != kNoRow && element.after != kNoRow;
}

}  // namespace

struct detail::DiffState {
  static Diff of(Changes changes, std::shared_ptr<const Names> names, bool directed) {
    auto state = std::make_shared<DiffState>();
    state->directed_ = directed;
    state->names_ = std::move(names);
    state->changes_ = std::move(changes);
    for_each_changed_vertex(state->changes_,
                            [&](const auto& vertex) { count(state->stat.vertices, vertex); });
    for_each_changed_edge(state->changes_,
                          [&](const auto& edge) { count(state->stat.edges, edge); });
    Diff diff;
    diff.state_ = std::move(state);
    return diff;
  }

  static Diff between(const Store& store, VersionNumber from, VersionNumber to) {
    return of(net_change(store, store.version(from), store.version(to)), store.names(),
              store.directed());
  }

  /// None past the last element.
  std::vector<Change> rows_of(std::size_t position) const {
    std::call_once(sorted_, [this] { sort_by_key(); });
    if (position >= elements_.size()) return {};
    const ElementChange& element = elements_[position];
    return rows_between(
        position < vertex_count_ ? Change{.source = keys_[element.ends].to_key()} : name(element),
        record(element.before), record(element.after), *names_);
  }

  DiffStat stat;

 private:
  RecordView record(Row row) const { return row == kNoRow ? RecordView() : changes_.records[row]; }

  Change name(const ElementChange& edge) const {
    return name_of_edge(keys_[source_of(edge.ends)], keys_[target_of(edge.ends)],
                        changes_.records[std::min(edge.before, edge.after)], *names_);
  }

  void sort_by_key() const {
    keys_ = renumber_in_key_order(changes_, names_->keys, directed_);
    const auto keep = [&](const ElementChange& element) { elements_.push_back(element); };
    for_each_changed_vertex(changes_, keep);
    vertex_count_ = elements_.size();
    for_each_changed_edge(changes_, keep);
    for (auto first = elements_.begin() + static_cast<std::ptrdiff_t>(vertex_count_), last = first;
         first != elements_.end(); first = last) {
      while (last != elements_.end() && last->ends == first->ends) ++last;
      std::ranges::sort(first, last, precedes, [&](const auto& edge) { return name(edge); });
    }
  }

  bool directed_ = true;
  std::shared_ptr<const Names> names_;
  // Sorting by key waits for the first row, since counting needs none of it.
  mutable std::once_flag sorted_;
  mutable Changes changes_;
  mutable BigVector<KeyView> keys_;
  mutable std::vector<ElementChange> elements_;
  mutable std::size_t vertex_count_ = 0;
};

Diff::Iterator& Diff::Iterator::operator++() {
  if (++row_ >= rows_.size()) {
    rows_ = state_->rows_of(next_element_++);
    row_ = 0;
  }
  return *this;
}

Diff::Iterator Diff::begin() const {
  Iterator first;
  first.state_ = state_;
  return ++first;
}

DiffStat Diff::stat() const { return state_->stat; }

Diff diff(const Snapshot& from, const Snapshot& to) {
  using detail::DiffState;
  const auto& before = detail::SnapshotState::of(from);
  const auto& after = detail::SnapshotState::of(to);
  for (const Store* store : {after.store().get(), before.store().get()}) {
    const auto first = store->find_version(from.version().id);
    const auto second = store->find_version(to.version().id);
    if (first && second) return DiffState::between(*store, *first, *second);
  }
  if (from.directed() != to.directed()) {
    throw Error(ErrorKind::invalid_argument, "one snapshot is directed, and the other is not",
                "compare graphs of one kind");
  }
  auto names = std::make_shared<Names>(after.names().extensible());
  Changes changes = before.graph().facts();
  Translation(before.names(), *names, to.directed()).translate(changes);
  std::swap(changes.added, changes.removed);
  after.graph().append_to(changes);
  changes.normalize();
  return DiffState::of(std::move(changes), std::move(names), to.directed());
}

Diff diff(const Snapshot& version) {
  const auto& state = detail::SnapshotState::of(version);
  const VersionRecord& record = state.record();
  return detail::DiffState::between(*state.store(), first_parent(*state.store(), record).number,
                                    record.number);
}

}  // namespace varve
