#include "storage/graph/delta.h"

#include "storage/graph/record.h"
#include "storage/util/sort.h"

namespace varve::storage {
namespace {

BigVector<std::uint32_t> order_by_target(const Facts& edges) {
  if (edges.size() > UINT32_MAX) {
    throw Error(ErrorKind::limit, "one version adds or removes at most 4,294,967,295 edges",
                "split the change into several versions");
  }
  BigVector<std::uint64_t> keys(edges.size());
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = edges.ends[i] << 32 | i;
  parallel_sort(keys);
  BigVector<std::uint32_t> order(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) order[i] = static_cast<std::uint32_t>(keys[i]);
  return order;
}

BigVector<Row> copied_rows(const Facts& facts, RowCopier<RecordList>& copy) {
  BigVector<Row> rows = facts.rows;
  copy.replace_all(rows);
  return rows;
}

void append_facts(const Delta::FactList& from, Facts& to, RowCopier<RecordTable>& copy) {
  const auto ends = from.ends.all();
  const auto rows = from.rows.all();
  if (!rows.empty() && rows.size() != ends.size()) throw_outside_array();
  std::ranges::copy(ends, to.extend(ends.size()).begin());
  for (std::size_t i = 0; i < rows.size(); ++i)
    to.set_row(to.size() - rows.size() + i, copy(rows[i]));
}

std::size_t first_at_least(const Column<Ends>& ends, Ends wanted) {
  return first_not(0, ends.size(), [&](std::size_t i) { return ends[i] < wanted; });
}

}  // namespace

Delta::Delta(Blob blob) : blob_(std::move(blob)) {
  Blob::Reader arrays(blob_);
  for (Side* side : {&removed_, &added_}) {
    side->vertices = {arrays.next<Ends>(), arrays.next<Row>()};
    side->edges = {arrays.next<Ends>(), arrays.next<Row>()};
    side->edges_by_target = arrays.next<std::uint32_t>();
  }
  records_ = RecordTable(arrays);
}

Blob Delta::encode(const Changes& changes) {
  RecordList records;
  RowCopier copy(changes.records, records);
  std::vector<BigVector<std::uint32_t>> made;  // Moving a vector leaves its items in place.
  const auto keep = [&](BigVector<std::uint32_t> array) {
    return bytes_of(made.emplace_back(std::move(array)));
  };
  std::vector<std::string_view> arrays;
  for (const FactSet* side : {&changes.removed, &changes.added}) {
    for (const Facts* facts : {&side->vertices, &side->edges}) {
      arrays.push_back(bytes_of(facts->ends));
      arrays.push_back(keep(copied_rows(*facts, copy)));
    }
    arrays.push_back(keep(order_by_target(side->edges)));
  }
  records.add_arrays_to(arrays);
  return Blob::of(arrays);
}

std::size_t Delta::size() const {
  return removed_.vertices.ends.size() + removed_.edges.ends.size() + added_.vertices.ends.size() +
         added_.edges.ends.size();
}

std::optional<std::string_view> Delta::find_vertex(const Side& side, KeyId id) const {
  const auto& [ends, rows] = side.vertices;
  const std::size_t at = first_at_least(ends, id);
  if (at == ends.size() || ends[at] != id) return std::nullopt;
  return records_[rows.or_zero(at)];
}

std::optional<std::string_view> Delta::find_edge(const Side& side, Ends ends,
                                                 std::string_view identity) const {
  const FactList& edges = side.edges;
  const auto record = [&](std::size_t i) { return records_[edges.rows.or_zero(i)]; };
  const std::size_t first = first_at_least(edges.ends, ends);
  if (first == edges.ends.size() || edges.ends[first] != ends) return std::nullopt;
  if (edge_identity(record(first)) == identity) return record(first);
  const std::size_t at = first_not(first, first_at_least(edges.ends, ends + 1), [&](std::size_t i) {
    return edge_identity(record(i)) < identity;
  });
  if (at == edges.ends.size() || edges.ends[at] != ends) return std::nullopt;
  return edge_identity(record(at)) == identity ? std::optional(record(at)) : std::nullopt;
}

void Delta::for_each_plain_edge(const Side& side, std::span<const Ends> ends,
                                VisitFound visit) const {
  const std::size_t first = first_at_least(side.edges.ends, ends.front());
  const std::size_t last = first_at_least(side.edges.ends, ends.back() + 1);
  // Where the delta is not much the longer, reading along both beats a search for each.
  const bool reads_along = last - first < 64 * ends.size();
  const auto own = side.edges.ends.slice(first, reads_along ? last : first);
  auto next = own.begin();
  for (std::size_t i = 0; i < ends.size(); ++i) {
    while (next != own.end() && *next < ends[i]) ++next;
    if (reads_along && (next == own.end() || *next != ends[i])) continue;
    if (reads_along && side.edges.rows.empty())
      visit(i, {});
    else if (const auto record = find_edge(side, ends[i], edge_identity({})))
      visit(i, *record);
  }
}

void Delta::for_each_edge_at(const Side& side, KeyId id, Direction direction,
                             VisitFact visit) const {
  const Column<Ends>& ends = side.edges.ends;
  const auto visit_at = [&](std::size_t i) {
    visit(ends[i], records_[side.edges.rows.or_zero(i)]);
  };
  if (direction != Direction::in) {
    for (auto i = first_at_least(ends, make_ends(id, 0));
         i < ends.size() && source_of(ends[i]) == id; ++i) {
      visit_at(i);
    }
  }
  if (direction != Direction::out) {
    const auto& order = side.edges_by_target;
    const auto target = [&](std::size_t i) { return target_of(ends[order[i]]); };
    for (auto i = first_not(0, order.size(), [&](std::size_t at) { return target(at) < id; });
         i < order.size() && target(i) == id; ++i) {
      if (direction == Direction::in || source_of(ends[order[i]]) != id) visit_at(order[i]);
    }
  }
}

void Delta::append_to(Changes& changes, bool inverted) const {
  RowCopier copy(records_, changes.records);
  for (const bool adds : {false, true}) {
    const Side& from = adds ? added_ : removed_;
    FactSet& to = adds != inverted ? changes.added : changes.removed;
    append_facts(from.vertices, to.vertices, copy);
    append_facts(from.edges, to.edges, copy);
  }
}

}  // namespace varve::storage
