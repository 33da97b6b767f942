#include "storage/index/element_history.h"

#include <algorithm>
#include <array>

#include "storage/graph/element.h"
#include "storage/history/revisions.h"
#include "storage/index/trail.h"

namespace varve::storage {
namespace {

/// The facts that a history is about.
struct Subject {
  KeyId vertex;
  std::optional<Ends> only_ends;
  bool with_edges;

  bool takes(Ends edge) const { return !only_ends || edge == *only_ends; }

  void collect(const LayeredGraph& graph, Changes& changes) const {
    if (!only_ends) add_change(changes, Element::vertex(vertex), {}, graph.find_vertex(vertex));
    if (!with_edges) return;
    for (const auto& [ends, record] : graph.edges_at(vertex, Direction::both)) {
      if (takes(ends)) changes.added.edges.add(ends, changes.records.add(record));
    }
  }

  void collect(const Delta& delta, const Delta::Side& side, FactSet& facts,
               RecordList& records) const {
    const RecordView own = only_ends ? std::nullopt : delta.find_vertex(side, vertex);
    if (own) facts.vertices.add(vertex, records.add(*own));
    if (!with_edges) return;
    delta.for_each_edge_at(side, vertex, Direction::both, [&](Ends ends, std::string_view record) {
      if (takes(ends)) facts.edges.add(ends, records.add(record));
    });
  }
};

std::vector<Change> rows_of(Changes changes, const Names& names, bool directed) {
  changes.normalize();
  std::vector<Change> rows;
  for_each_changed_element(
      changes, [&](const Element& element, RecordView before, RecordView after) {
        std::ranges::move(rows_between(name_of(element, names, directed), before, after, names),
                          std::back_inserter(rows));
      });
  std::ranges::stable_sort(rows, precedes);
  return rows;
}

}  // namespace

void read_history(const Store& store, const Key& vertex, const HistoryOptions& options,
                  const HistoryCallback& on_change) {
  const VersionRecord tip = resolve_revision(store, options.revision);
  const auto names = store.names();
  const auto source = names->keys.find(KeyView(vertex));
  const auto target = names->keys.find(KeyView(options.target.value_or(vertex)));
  if (!source || !target) return;

  Subject subject{*source, std::nullopt, options.edges || options.target};
  auto candidates = versions_touching(store, std::array{*source}, tip.number);
  if (options.target) {
    subject.only_ends = edge_ends(*source, *target, store.directed());
    const auto at_target = versions_touching(store, std::array{*target}, tip.number);
    std::erase_if(candidates, [&](VersionNumber number) {
      return !std::ranges::binary_search(at_target, number, std::greater());
    });
  }
  std::vector<std::pair<Version, BlobRef>> steps;
  Trail trail(tip);
  for (const VersionNumber number : candidates) {
    if (trail.reaches(store, number)) steps.emplace_back(trail.at().version, trail.at().delta);
  }

  const auto report = [&](const Version& version, Changes changes) {
    for (const Change& row : rows_of(std::move(changes), *names, store.directed()))
      on_change(version, row);
  };
  const VersionRecord floor = store.version(tip.floor);
  Changes at_first;
  subject.collect(store.load_graph(floor), at_first);
  report(floor.version, std::move(at_first));
  for (; !steps.empty(); steps.pop_back()) {
    const Delta delta(store.blob(steps.back().second));
    Changes changes;
    subject.collect(delta, delta.removed(), changes.removed, changes.records);
    subject.collect(delta, delta.added(), changes.added, changes.records);
    report(steps.back().first, std::move(changes));
  }
}

}  // namespace varve::storage
