#include "varve/diff.h"

#include <algorithm>
#include <mutex>

#include "storage/api/snapshot_state.h"
#include "storage/graph/element_changes.h"
#include "storage/graph/key_order.h"
#include "storage/graph/record.h"
#include "storage/history/net_change.h"
#include "storage/model/validation.h"

namespace varve {

using namespace storage;

namespace {

Change::Action action_of(const ElementChange& element) {
  if (element.before == kNoRow) return Change::Action::add;
  return element.after == kNoRow ? Change::Action::remove : Change::Action::change;
}

void count(DiffStat::Counts& counts, const ElementChange& element) {
  counts.added += element.before == kNoRow;
  counts.removed += element.after == kNoRow;
  counts.changed += action_of(element) == Change::Action::change;
}

/// The rows of one element, each a copy of `row` with a property filled in.
std::vector<Change> rows_for(Change row, const Labels& old_labels, const Labels& new_labels,
                             const Properties& old_values, const Properties& new_values) {
  std::vector<Change> rows;
  if (row.action != Change::Action::change) rows.push_back(row);
  const auto add = [&](std::string_view property, Value old_value, Value new_value) {
    row.property = property;
    row.old_value = std::move(old_value);
    row.new_value = std::move(new_value);
    rows.push_back(row);
  };
  for (const std::string& label : old_labels) {
    if (!new_labels.contains(label)) add(kLabelProperty, label, {});
  }
  for (const std::string& label : new_labels) {
    if (!old_labels.contains(label)) add(kLabelProperty, {}, label);
  }
  std::map<std::string_view, std::pair<Value, Value>> values;
  for (const auto& [name, value] : old_values) values[name].first = value;
  for (const auto& [name, value] : new_values) values[name].second = value;
  for (auto& [name, pair] : values) {
    if (pair.first != pair.second) add(name, std::move(pair.first), std::move(pair.second));
  }
  return rows;
}

}  // namespace

struct detail::DiffState {
  static Diff between(const Store& store, const VersionRecord& from, const VersionRecord& to) {
    auto state = std::make_shared<DiffState>();
    state->directed_ = store.directed();
    state->names_ = store.names();
    state->changes_ = net_change(store, from, to);
    for_each_changed_vertex(state->changes_,
                            [&](const auto& vertex) { count(state->stat.vertices, vertex); });
    for_each_changed_edge(state->changes_,
                          [&](const auto& edge) { count(state->stat.edges, edge); });
    Diff diff;
    diff.state_ = std::move(state);
    return diff;
  }

  /// None past the last element.
  std::vector<Change> rows_of(std::size_t position) const {
    std::call_once(sorted_, [this] { sort_by_key(); });
    if (position < vertices_.size()) return vertex_rows(vertices_[position]);
    position -= vertices_.size();
    return position < edges_.size() ? edge_rows(edges_[position]) : std::vector<Change>();
  }

  DiffStat stat;

 private:
  std::string_view record(Row row) const { return changes_.records[row == kNoRow ? 0 : row]; }

  Edge spell(Ends ends, Row row) const {
    return decode_edge(keys_[source_of(ends)], keys_[target_of(ends)], record(row), *names_);
  }

  EdgeId id_of(const ElementChange& edge) const {
    return spell(edge.ends, edge.after != kNoRow ? edge.after : edge.before).id;
  }

  void sort_by_key() const {
    keys_ = renumber_in_key_order(changes_, names_->keys, directed_);
    for_each_changed_vertex(changes_, [&](const auto& vertex) { vertices_.push_back(vertex); });
    for_each_changed_edge(changes_, [&](const auto& edge) { edges_.push_back(edge); });
    for (auto first = edges_.begin(), last = first; first != edges_.end(); first = last) {
      while (last != edges_.end() && last->ends == first->ends) ++last;
      std::ranges::sort(first, last, {}, [&](const ElementChange& edge) { return id_of(edge); });
    }
  }

  std::vector<Change> vertex_rows(const ElementChange& vertex) const {
    const Vertex before = decode_vertex(keys_[vertex.ends], record(vertex.before), *names_);
    const Vertex after = decode_vertex(keys_[vertex.ends], record(vertex.after), *names_);
    return rows_for({.action = action_of(vertex), .source = after.key}, before.labels, after.labels,
                    before.properties, after.properties);
  }

  std::vector<Change> edge_rows(const ElementChange& edge) const {
    const Edge before = spell(edge.ends, edge.before);
    const Edge after = spell(edge.ends, edge.after);
    const EdgeId& id = edge.after != kNoRow ? after.id : before.id;
    return rows_for({action_of(edge), id.source, id.target, id.type, id.key}, {}, {},
                    before.properties, after.properties);
  }

  bool directed_ = true;
  std::shared_ptr<const Names> names_;
  // Sorting by key waits for the first row, since counting needs none of it.
  mutable std::once_flag sorted_;
  mutable Changes changes_;
  mutable BigVector<KeyView> keys_;
  mutable std::vector<ElementChange> vertices_;
  mutable std::vector<ElementChange> edges_;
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
  const auto& before = detail::SnapshotState::of(from);
  const auto& after = detail::SnapshotState::of(to);
  const auto number = after.store->find_version(before.record.version.id);
  if (!number) {
    throw Error(ErrorKind::invalid_argument, "the two snapshots come from different databases",
                "compare their fingerprints, or export them");
  }
  return detail::DiffState::between(*after.store, after.store->version(*number), after.record);
}

Diff diff(const Snapshot& version) {
  const auto& state = detail::SnapshotState::of(version);
  return detail::DiffState::between(*state.store, state.store->version(state.record.parent()),
                                    state.record);
}

}  // namespace varve
