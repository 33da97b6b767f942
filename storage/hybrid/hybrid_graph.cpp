#include "storage/hybrid/hybrid_graph.h"

#include <algorithm>

#include "storage/util/parallel.h"
#include "storage/util/sort.h"

namespace varve::storage {

HybridGraph::HybridGraph(std::shared_ptr<const Root> root)
    : root_(std::move(root)), records_(root_->records()), vertex_rows_(root_->vertex_count(), 0) {
  std::ranges::copy(root_->vertex_rows().all(), vertex_rows_.begin());
  overlays_.emplace_back(root_->out());
  if (root_->directed()) overlays_.emplace_back(root_->in());
}

KeyId HybridGraph::id_of(Slot slot) const {
  return slot < root_->vertex_count() ? root_->ids()[slot]
                                      : added_ids_[slot - root_->vertex_count()];
}

std::optional<Slot> HybridGraph::slot_of(KeyId id) const {
  if (const auto slot = root_->slot_of(id)) return slot;
  const auto added = added_slots_.find(id);
  return added == added_slots_.end() ? std::nullopt : std::optional(added->second);
}

Slot HybridGraph::slot_for(KeyId id) {
  if (const auto slot = slot_of(id)) return *slot;
  added_slots_.emplace(id, slot_count());
  added_ids_.push_back(id);
  vertex_rows_.push_back(kNoRow);
  for (Overlay& overlay : overlays_) overlay.add_slot();
  return slot_count() - 1;
}

std::vector<Facts> HybridGraph::arcs_of(const Delta::Side& side, const std::vector<Row>& rows) {
  const auto ends = side.edges.ends.all();
  BigVector<Ends> slots(ends.size());
  const auto slot = [&](KeyId id) {
    if (const auto found = slot_of(id)) return *found;
    throw damaged("a delta has an edge at a vertex that is not there");
  };
  parallel_blocks(ends.size(), 2048, [&](std::size_t from, std::size_t to) {
    for (std::size_t i = from; i < to; ++i)
      slots[i] = make_ends(slot(source_of(ends[i])), slot(target_of(ends[i])));
  });

  std::vector<Facts> arcs(overlays_.size());
  for (std::size_t i = 0; i < slots.size(); ++i) {
    const Row row = rows.at(side.edges.rows.or_zero(i));
    const Ends backward = make_ends(target_of(slots[i]), source_of(slots[i]));
    arcs.front().add(slots[i], row);
    if (directed() || backward != slots[i]) arcs.back().add(backward, row);
  }
  for (Facts& facts : arcs) facts.sort(records_);
  return arcs;
}

HybridGraph::Step HybridGraph::prepare(const Delta& delta, bool inverted, const EntryPolicy& policy,
                                       EntryCounts& counts) {
  const Delta::Side& removed = inverted ? delta.added() : delta.removed();
  const Delta::Side& added = inverted ? delta.removed() : delta.added();
  std::vector<Row> rows(delta.records().size());
  for (Row row = 0; row < rows.size(); ++row) rows[row] = records_.add(delta.records()[row]);

  Step step;
  const auto added_ids = added.vertices.ends.all();
  for (const Ends id : removed.vertices.ends.all()) {
    if (!std::ranges::binary_search(added_ids, id))
      step.vertices.emplace_back(slot_for(target_of(id)), kNoRow);
  }
  for (std::size_t i = 0; i < added_ids.size(); ++i) {
    step.vertices.emplace_back(slot_for(target_of(added_ids[i])),
                               rows.at(added.vertices.rows.or_zero(i)));
  }

  const auto removed_arcs = arcs_of(removed, rows);
  const auto added_arcs = arcs_of(added, rows);
  for (std::size_t i = 0; i < overlays_.size(); ++i) {
    step.arcs.push_back(
        overlays_[i].prepare(removed_arcs[i], added_arcs[i], records_, policy, counts));
  }
  step_bytes_ += sizeof step + bytes_of(step.arcs).size() + bytes_of(step.vertices).size();
  return step;
}

void HybridGraph::swap_vertices(Step& step) {
  for (auto& [slot, row] : step.vertices) std::swap(vertex_rows_[slot], row);
}

void HybridGraph::apply(Step& step) {
  swap_vertices(step);
  for (std::size_t i = 0; i < overlays_.size(); ++i) overlays_[i].apply(step.arcs[i]);
}

void HybridGraph::revert(Step& step) {
  swap_vertices(step);
  for (std::size_t i = 0; i < overlays_.size(); ++i) overlays_[i].revert(step.arcs[i]);
}

std::size_t HybridGraph::extra_runs() const {
  std::size_t runs = 0;
  for (const Overlay& overlay : overlays_) runs = std::max(runs, overlay.extra_runs());
  return runs;
}

std::size_t HybridGraph::memory_bytes() const {
  std::size_t bytes = step_bytes_ + records_.loaded_bytes();
  for (const Overlay& overlay : overlays_) bytes += overlay.memory_bytes();
  return bytes;
}

}  // namespace varve::storage
