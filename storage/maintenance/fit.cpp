#include "storage/maintenance/fit.h"

#include <algorithm>

#include <atomic>
#include "storage/graph/element_changes.h"
#include "storage/graph/record.h"
#include "storage/maintenance/layout_checks.h"
#include "storage/util/parallel.h"
#include "storage/util/sort.h"

namespace varve::storage {
namespace {

constexpr std::string_view kMisfit = "its delta does not fit its parent's graph";
constexpr std::size_t kLookupsPerTask = 512;

template <class Item, class Check>
void check_each(const BigVector<Item>& items, const Check& check) {
  parallel_blocks(items.size(), kLookupsPerTask, [&](std::size_t from, std::size_t to) {
    for (std::size_t i = from; i < to; ++i) check(items[i]);
  });
}

bool is_as_said(const std::optional<std::string_view>& found, Row row, const RecordList& records) {
  return row == kNoRow ? !found : found == records[row];
}

bool has_fact(const Facts& facts, const LayeredGraph::Fact& fact, const RecordList& records) {
  const std::size_t at = first_not(0, facts.size(), [&](std::size_t i) {
    return LayeredGraph::Fact{facts.ends[i], records[facts.row(i)]} < fact;
  });
  return at < facts.size() && facts.ends[at] == fact.ends && records[facts.row(at)] == fact.record;
}

void check_vertices(const Changes& changes, const LayeredGraph& before) {
  BigVector<ElementChange> vertices;
  for_each_changed_vertex(changes,
                          [&](const ElementChange& change) { vertices.push_back(change); });
  check_each(vertices, [&](const ElementChange& change) {
    const KeyId id = target_of(change.ends);
    require_sound(is_as_said(before.find_vertex(id), change.before, changes.records), kMisfit);
    if (change.after != kNoRow) return;
    for (const auto& edge : before.edges_at(id, Direction::both))
      require_sound(has_fact(changes.removed.edges, edge, changes.records),
                    "it removes a vertex without its edges");
  });
}

void check_edges(const Changes& changes, const LayeredGraph& before) {
  Facts plain;  // The usual kind, which can be looked up in bulk, each with its row before.
  BigVector<ElementChange> others;
  const auto identity = [&](const ElementChange& change) {
    return edge_identity(changes.records[std::min(change.before, change.after)]);
  };
  for_each_changed_edge(changes, [&](const ElementChange& change) {
    if (identity(change) == edge_identity({}))
      plain.add(change.ends, change.before);
    else
      others.push_back(change);
  });
  std::atomic<std::ptrdiff_t> absent = std::ssize(plain.ends);
  before.for_each_plain_edge(plain.ends, [&](std::size_t i, std::string_view record) {
    require_sound(is_as_said(record, plain.row(i), changes.records), kMisfit);
    absent.fetch_sub(1, std::memory_order_relaxed);
  });
  require_sound(absent == std::ranges::count(plain.rows, kNoRow), kMisfit);
  check_each(others, [&](const ElementChange& change) {
    require_sound(
        is_as_said(before.find_edge(change.ends, identity(change)), change.before, changes.records),
        kMisfit);
  });
}

void check_ends(const Changes& changes, const LayeredGraph& before) {
  BigVector<KeyId> ends;
  for (const Ends edge : changes.added.edges.ends) {
    if (ends.size() < 2 || ends[ends.size() - 2] != source_of(edge))
      ends.push_back(source_of(edge));
    ends.push_back(target_of(edge));
  }
  sort_distinct(ends);
  check_each(ends, [&](KeyId id) {
    const auto lists = [&](const FactSet& side) {
      return std::ranges::binary_search(side.vertices.ends, Ends{id});
    };
    require_sound(lists(changes.added) || (!lists(changes.removed) && before.find_vertex(id)),
                  "it adds an edge without an end");
  });
}

}  // namespace

void check_fit(const Changes& changes, const LayeredGraph& before) {
  check_vertices(changes, before);
  check_edges(changes, before);
  check_ends(changes, before);
}

}  // namespace varve::storage
