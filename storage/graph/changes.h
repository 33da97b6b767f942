// A graph is a set of facts, one for each vertex and edge, and a change is two sets of them: those
// removed and those added. Changing a property removes the old fact and adds the new one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "storage/dictionary/key_view.h"
#include "storage/graph/record_table.h"
#include "storage/util/sort.h"

namespace varve::storage {

/// An edge's source and target ids, which sort in that order. A vertex has its id as the target.
using Ends = std::uint64_t;

inline Ends make_ends(KeyId source, KeyId target) { return Ends{source} << 32 | target; }
inline KeyId source_of(Ends ends) { return static_cast<KeyId>(ends >> 32); }
inline KeyId target_of(Ends ends) { return static_cast<KeyId>(ends); }

/// An undirected edge is stored from its lower id to its higher.
inline Ends edge_ends(KeyId source, KeyId target, bool directed) {
  // A branch on the order of the ends would be mispredicted half the time.
  const Ends forward = make_ends(source, target);
  return std::min(forward, directed ? forward : make_ends(target, source));
}

struct Facts {
  BigVector<Ends> ends;
  BigVector<Row> rows;  ///< Empty where all would be 0.

  std::size_t size() const { return ends.size(); }
  Row row(std::size_t i) const { return rows.empty() ? 0 : rows[i]; }

  void add(Ends fact, Row row) {
    if (row != 0 || !rows.empty()) {
      rows.resize(ends.size(), 0);
      rows.push_back(row);
    }
    ends.push_back(fact);
  }

  /// Adds facts of row 0, whose ends the caller must fill in.
  std::span<Ends> extend(std::size_t count) {
    if (!rows.empty()) rows.resize(size() + count, 0);
    return {storage::extend(ends, count), count};
  }

  void set_row(std::size_t i, Row row) {
    if (row != 0 && rows.empty()) rows.resize(size(), 0);
    if (!rows.empty()) rows[i] = row;
  }

  void append(const Facts& more) {
    if (!rows.empty() || !more.rows.empty()) {
      rows.resize(size(), 0);
      rows.insert(rows.end(), more.rows.begin(), more.rows.end());
      rows.resize(size() + more.size(), 0);
    }
    ends.insert(ends.end(), more.ends.begin(), more.ends.end());
  }

  void move(std::size_t from, std::size_t to) {
    ends[to] = ends[from];
    if (!rows.empty()) rows[to] = rows[from];
  }

  /// Drops those in [from, to).
  void erase(std::size_t from, std::size_t to) {
    while (to < size()) move(to++, from++);
    ends.resize(from);
    if (!rows.empty()) rows.resize(from);
  }

  /// By ends, then by the records' bytes.
  template <class Table>
  void sort(const Table& records) {
    parallel_sort(ends, rows);
    if (!rows.empty()) sort_ties_by_record(std::span<const Ends>(ends), rows.data(), records);
  }
};

/// Sorts both, and drops each pair of a removal and an addition of the same fact.
template <class Table>
void cancel(Facts& removed, Facts& added, const Table& records) {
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
      removed.move(r++, removed_kept++);
    } else if (std::is_gt(order)) {
      added.move(a++, added_kept++);
    } else {
      ++r;
      ++a;
    }
  }
  removed.erase(removed_kept, r);
  added.erase(added_kept, a);
}

struct FactSet {
  Facts vertices;
  Facts edges;

  std::size_t size() const { return vertices.size() + edges.size(); }
};

struct Changes {
  FactSet removed;
  FactSet added;
  RecordList records;

  std::size_t size() const { return removed.size() + added.size(); }

  /// Sorts the facts, and drops each pair of a removal and an addition of the same one. Changes
  /// that were put end to end thus become their net effect.
  void normalize();
};

}  // namespace varve::storage
