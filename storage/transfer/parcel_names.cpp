#include "storage/transfer/parcel_names.h"

#include <algorithm>

#include "storage/graph/record.h"
#include "storage/model/validation.h"
#include "storage/util/bytes.h"
#include "storage/util/parallel.h"

namespace varve::storage {

ParcelNames::ParcelNames(const Parcel& parcel, Names& names, bool directed)
    : symbols_(parcel.symbols), translation_(parcel.symbols, names, directed), directed_(directed) {
  // In this order, a new database numbers symbols as the sender does.
  for (Symbol symbol = 0; symbol < symbols_.symbols.size(); ++symbol)
    names.intern_name(symbols_.name(symbol));
  ids_ = names.keys.intern_all(parcel.keys);
}

template <class Table>
BigVector<std::uint8_t> ParcelNames::uses_of(const Table& records) const {
  BigVector<std::uint8_t> uses(records.size());
  parallel_each(uses.size(), [&](std::size_t row) {
    const auto record = SpelledRecord::of(records[static_cast<Row>(row)], symbols_);
    check_properties(record.properties);
    check_text(record.key, "an edge's key");
    uses[row] = (record.key.empty() ? kVertex : 0) | (record.labels.size() <= 1 ? kEdge : 0);
  });
  return uses;
}

void ParcelNames::check_uses(std::span<const Row> rows, Use use,
                             const BigVector<std::uint8_t>& uses) {
  require_sound(std::ranges::all_of(
                    rows, [&](Row row) { return row < uses.size() && (uses[row] & use) != 0; }),
                "an element has a record that does not suit it");
}

void ParcelNames::renumber(Facts& facts, Use use, const BigVector<std::uint8_t>& uses) const {
  check_uses(facts.rows, use, uses);
  for (Ends& ends : facts.ends) {
    const KeyId target = ids_[target_of(ends)];
    ends = use == kEdge ? edge_ends(ids_[source_of(ends)], target, directed_) : target;
  }
}

Changes ParcelNames::translate(Changes changes) {
  const auto uses = uses_of(changes.records);
  for (FactSet* side : {&changes.removed, &changes.added}) {
    renumber(side->vertices, kVertex, uses);
    renumber(side->edges, kEdge, uses);
  }
  translation_.translate_records(
      changes.records, {&changes.removed.vertices, &changes.removed.edges, &changes.added.vertices,
                        &changes.added.edges});
  changes.normalize();
  for (const FactSet* side : {&changes.removed, &changes.added}) {
    const Facts& edges = side->edges;
    const auto identity = [&](std::size_t i) {
      return edge_identity(changes.records[edges.row(i)]);
    };
    bool distinct = std::ranges::adjacent_find(side->vertices.ends) == side->vertices.ends.end();
    for (std::size_t i = 1; i < edges.size(); ++i)
      distinct &= edges.ends[i - 1] != edges.ends[i] || identity(i - 1) != identity(i);
    require_sound(distinct, "it has a vertex or an edge twice");
  }
  return changes;
}

ImportState ParcelNames::translate(ImportState state) {
  const auto uses = uses_of(state.records);
  renumber(state.vertices, kVertex, uses);
  renumber(state.events.edges, kEdge, uses);
  translation_.translate_records(state.records, {&state.vertices, &state.events.edges});
  return state;
}

bool ParcelNames::can_keep(const Root& root) {
  const auto uses = uses_of(root.records());
  check_uses(root.vertex_rows().all(), kVertex, uses);
  check_uses(root.out().rows.all(), kEdge, uses);
  for (Row row = 1; row < root.records().size(); ++row) {
    if (translation_.record(root.records()[row]) != root.records()[row]) return false;
  }
  return true;
}

}  // namespace varve::storage
