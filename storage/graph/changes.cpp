#include "storage/graph/changes.h"

namespace varve::storage {
namespace {

void move_fact(Facts& facts, std::size_t from, std::size_t to) {
  facts.ends[to] = facts.ends[from];
  if (!facts.rows.empty()) facts.rows[to] = facts.rows[from];
}

void keep_rest(Facts& facts, std::size_t next, std::size_t kept) {
  while (next < facts.size()) move_fact(facts, next++, kept++);
  facts.ends.resize(kept);
  if (!facts.rows.empty()) facts.rows.resize(kept);
}

void cancel(Facts& removed, Facts& added, const RecordList& records) {
  removed.sort(records);
  added.sort(records);
  if (removed.size() == 0 || added.size() == 0) return;
  std::size_t r = 0;
  std::size_t a = 0;
  std::size_t removed_kept = 0;
  std::size_t added_kept = 0;
  while (r < removed.size() && a < added.size()) {
    auto order = removed.ends[r] <=> added.ends[a];
    if (std::is_eq(order)) order = records[removed.row(r)] <=> records[added.row(a)];
    if (std::is_lt(order)) {
      move_fact(removed, r++, removed_kept++);
    } else if (std::is_gt(order)) {
      move_fact(added, a++, added_kept++);
    } else {
      ++r;
      ++a;
    }
  }
  keep_rest(removed, r, removed_kept);
  keep_rest(added, a, added_kept);
}

}  // namespace

void Changes::normalize() {
  cancel(removed.vertices, added.vertices, records);
  cancel(removed.edges, added.edges, records);
}

}  // namespace varve::storage
