#pragma once

#include <memory>
#include <optional>

#include <vector>

#include "storage/hybrid/overlay.h"
#include "storage/util/id_map.h"

namespace varve::storage {

/// A delta in a graph's own slots and rows.
struct GraphChange {
  /// Those that came, went or got another record, each with the row that is not in use now.
  std::vector<std::pair<Slot, Row>> vertices;
  Facts removed;
  Facts added;
};

/// A root and an overlay for each direction: the graph as kernels read it. It knows deltas, and
/// nothing of versions.
class HybridGraph {
 public:
  /// As Overlay::Step, for the whole graph.
  struct Step {
    std::vector<Overlay::Step> arcs;
    std::uint64_t arcs_gained = 0;               ///< Modulo 2^64.
    std::vector<std::pair<Slot, Row>> vertices;  ///< Each holds the row that is not in use now.
  };

  explicit HybridGraph(std::shared_ptr<const Root> root);

  const std::shared_ptr<const Root>& root() const { return root_; }
  bool directed() const { return overlays_.size() == 2; }
  detail::Adjacency out() const { return overlays_.front().adjacency(); }
  detail::Adjacency in() const { return overlays_.back().adjacency(); }

  /// In one direction.
  std::uint64_t arc_count() const { return arc_count_; }

  /// Slots are only ever added. One whose vertex is absent has no arcs.
  Slot slot_count() const { return static_cast<Slot>(vertex_rows_.size()); }
  bool present(Slot slot) const { return vertex_rows_[slot] != kNoRow; }
  KeyId id_of(Slot slot) const;
  std::optional<Slot> slot_of(KeyId id) const { return as_optional(find_slot(id)); }

  /// kNoRow for a vertex that is absent.
  Row vertex_row(Slot slot) const { return vertex_rows_[slot]; }
  /// Rows are only ever added, too.
  const GraphRecords& records() const { return records_; }

  Step prepare(const Delta& delta, bool inverted, const EntryPolicy& policy, EntryCounts& counts);
  void apply(Step& step);
  void revert(Step& step);

  std::size_t extra_runs() const;
  /// Of all steps prepared so far.
  std::size_t memory_bytes() const;

  // For changes that will not be reverted.
  Slot slot_for(KeyId id);
  Ends slots_of_edge(Ends ids) const;
  /// The graph's row for each of the delta's.
  std::vector<Row> add_records(const Delta& delta);
  void set_vertex_row(Slot slot, Row row) { vertex_rows_[slot] = row; }
  /// Applies the delta to the vertices, and leaves its edges for change_edges().
  GraphChange change_vertices(const Delta& delta, bool inverted);
  /// The facts are edges between slots.
  void change_edges(const Facts& removed, const Facts& added, const EntryPolicy& policy);

 private:
  [[gnu::always_inline]] Slot find_slot(KeyId id) const {
    if (id < slot_by_id_.size()) return slot_by_id_[id];
    const Slot slot = root_->find_slot(id);
    return slot != kNoSlot ? slot : added_slots_.find(id).value_or(kNoSlot);
  }

  GraphChange translate(const Delta& delta, bool inverted);
  Facts edges_of(const Delta::Side& side, const std::vector<Row>& rows) const;
  /// The edges as sorted arcs, for each overlay.
  std::vector<Facts> arcs_of(const Facts& edges) const;
  void prepare_arcs(const Facts& removed, const Facts& added, const EntryPolicy& policy,
                    EntryCounts& counts, Step& step);
  void swap_vertices(std::vector<std::pair<Slot, Row>>& vertices);

  std::shared_ptr<const Root> root_;
  std::vector<Overlay> overlays_;
  GraphRecords records_;
  BigVector<Row> vertex_rows_;
  std::vector<KeyId> added_ids_;
  IdMap added_slots_;
  /// For the lower ids, once many slots were added: one array is quicker than the two tables.
  BigVector<Slot> slot_by_id_;
  std::uint64_t arc_count_;
  std::size_t step_bytes_ = 0;
};

}  // namespace varve::storage
