#include "storage/graph/element_changes.h"

#include "storage/graph/record.h"

namespace varve::storage {
namespace {

template <class CompareRows>
void pair_up(const Facts& removed, const Facts& added, const CompareRows& compare_rows,
             FunctionRef<void(const ElementChange&)> visit) {
  for (std::size_t r = 0, a = 0; r < removed.size() || a < added.size();) {
    auto order = (r == removed.size()) <=> (a == added.size());
    if (std::is_eq(order)) order = removed.ends[r] <=> added.ends[a];
    if (std::is_eq(order)) order = compare_rows(removed.row(r), added.row(a));
    const Ends ends = std::is_lt(order) ? removed.ends[r] : added.ends[a];
    visit({ends, std::is_lteq(order) ? removed.row(r++) : kNoRow,
           std::is_gteq(order) ? added.row(a++) : kNoRow});
  }
}

}  // namespace

void for_each_changed_vertex(const Changes& changes,
                             FunctionRef<void(const ElementChange&)> visit) {
  pair_up(
      changes.removed.vertices, changes.added.vertices,
      [](Row, Row) { return std::strong_ordering::equal; }, visit);
}

void for_each_changed_edge(const Changes& changes, FunctionRef<void(const ElementChange&)> visit) {
  const auto compare = [&](Row a, Row b) {
    return edge_identity(changes.records[a]) <=> edge_identity(changes.records[b]);
  };
  pair_up(changes.removed.edges, changes.added.edges, compare, visit);
}

}  // namespace varve::storage
