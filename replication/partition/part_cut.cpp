#include "replication/partition/part_cut.h"

#include "replication/partition/part_message.h"
#include "storage/graph/key_order.h"
#include "storage/graph/record.h"
#include "storage/history/net_change.h"
#include "storage/history/revisions.h"
#include "storage/util/parallel.h"

namespace varve::replication {
namespace {

/// Collects the facts of one part, with their records spelled out.
class PartFilter {
 public:
  PartFilter(const Placement& placement, const storage::Names& names, std::uint32_t number)
      : placement_(placement), names_(names), number_(number) {}

  void add(const storage::Changes& changes) {
    rows_.assign(changes.records.size(), storage::kNoRow);
    add(changes.removed, changes.records, part_.removed);
    add(changes.added, changes.records, part_.added);
  }

  /// It reads the root in place, so that memory follows the part and not the graph.
  void add(const storage::Root& root) {
    rows_.assign(root.records().size(), storage::kNoRow);
    const auto ids = root.ids().all();
    const auto offsets = root.out().offsets.all();
    const auto targets = root.out().targets.all();
    const bool directed = root.directed();
    storage::BigVector<Placement::Seat> seats(ids.size());
    storage::parallel_each(ids.size(), [&](std::size_t v) { seats[v] = seat(ids[v]); });
    for (std::size_t v = 0; v < ids.size(); ++v) {
      if (seats[v].home == number_)
        part_.added.vertices.add(ids[v], spelled(root.records(), root.vertex_rows().or_zero(v)));
      for (std::size_t i = offsets[v]; i < offsets[v + 1] && (directed || targets[i] <= v); ++i) {
        if (placement_.part_of(seats[v], seats[targets[i]]) == number_)
          part_.added.edges.add(storage::make_ends(ids[v], ids[targets[i]]),
                                spelled(root.records(), root.out().rows.or_zero(i)));
      }
    }
  }

  std::string encode(const PartHeader& header) {
    // Facts cancel first, so that no vertex gets a number for nothing.
    for (storage::FactSet* side : {&part_.removed, &part_.added}) {
      for (storage::Ends& edge : side->edges.ends)
        edge =
            storage::edge_ends(storage::source_of(edge), storage::target_of(edge), header.directed);
    }
    part_.normalize();
    const auto keys = storage::renumber_in_key_order(part_, names_.keys, header.directed);
    storage::BigVector<PartNumber> masters(keys.size());
    storage::parallel_each(keys.size(), [&](std::size_t v) {
      masters[v] = seat(names_.keys.find(keys[v]).value()).home;
    });
    return encode_part(header, keys, masters, part_);
  }

 private:
  Placement::Seat seat(storage::KeyId id) const { return placement_.seat(id, names_.keys); }

  template <class Table>
  storage::Row spelled(const Table& records, storage::Row row) {
    if (rows_.at(row) == storage::kNoRow)
      rows_[row] = part_.records.add(storage::SpelledRecord::of(records[row], names_).encode());
    return rows_[row];
  }

  void add(const storage::FactSet& from, const storage::RecordList& records, storage::FactSet& to) {
    for (std::size_t i = 0; i < from.vertices.size(); ++i) {
      if (seat(storage::target_of(from.vertices.ends[i])).home == number_)
        to.vertices.add(from.vertices.ends[i], spelled(records, from.vertices.row(i)));
    }
    for (std::size_t i = 0; i < from.edges.size(); ++i) {
      const storage::Ends edge = from.edges.ends[i];
      if (placement_.part_of(seat(storage::source_of(edge)), seat(storage::target_of(edge))) ==
          number_)
        to.edges.add(edge, spelled(records, from.edges.row(i)));
    }
  }

  const Placement& placement_;
  const storage::Names& names_;
  std::uint32_t number_;
  storage::Changes part_;
  storage::BigVector<storage::Row> rows_;
};

std::optional<storage::VersionRecord> find_record(const storage::Store& store,
                                                  const std::optional<VersionId>& id) {
  const auto number = id ? store.find_version(*id) : std::nullopt;
  return number ? std::optional(store.version(*number)) : std::nullopt;
}

}  // namespace

std::string cut_part(const storage::Store& store, Placements& placements, const PartOrder& order) {
  check_part(order.options, order.number);
  const auto version = storage::resolve_revision(store, order.revision);
  const auto anchor = order.options.anchor.empty()
                          ? find_record(store, order.held_anchor).value_or(version)
                          : storage::resolve_revision(store, order.options.anchor);
  const auto placement = placements.get(store, anchor, order.options);
  const bool is_same_cut =
      order.held_anchor == anchor.version.id && order.held_cut == placement->cut();
  const auto held = is_same_cut ? find_record(store, order.held_version) : std::nullopt;
  const auto names = store.names();
  PartFilter filter(*placement, *names, order.number);
  if (held) {
    filter.add(storage::net_change(store, *held, version));
  } else {
    filter.add(*store.root(version));
    filter.add(storage::net_change(store, store.version(version.root_version), version));
  }
  return filter.encode({version.version.id, held ? order.held_version : std::nullopt,
                        anchor.version.id, order.options.method, order.options.parts, order.number,
                        store.directed(), placement->cut()});
}

}  // namespace varve::replication
