#include "storage/hybrid/hybrid_graph.h"

#include <algorithm>

#include "storage/util/parallel.h"
#include "storage/util/prefetch.h"
#include "storage/util/sort.h"

namespace varve::storage {

HybridGraph::HybridGraph(std::shared_ptr<const Root> root)
    : root_(std::move(root)),
      records_(root_->records()),
      vertex_rows_(root_->vertex_count(), 0),
      arc_count_(root_->out().targets.size()) {
  std::ranges::copy(root_->vertex_rows().all(), vertex_rows_.begin());
  overlays_.emplace_back(root_->out());
  if (root_->directed()) overlays_.emplace_back(root_->in());
}

KeyId HybridGraph::id_of(Slot slot) const {
  return slot < root_->vertex_count() ? root_->ids()[slot]
                                      : added_ids_[slot - root_->vertex_count()];
}

Slot HybridGraph::slot_for(KeyId id) {
  if (const Slot slot = find_slot(id); slot != kNoSlot) return slot;
  added_slots_.insert(id, slot_count());
  added_ids_.push_back(id);
  vertex_rows_.push_back(kNoRow);
  for (Overlay& overlay : overlays_) overlay.add_slot();
  const std::size_t slots = slot_count();
  if (4 * slots > 3 * slot_by_id_.size() && 16 * added_ids_.size() > slots) {
    slot_by_id_.assign(2 * slots, kNoSlot);
    for (Slot slot = 0; slot < slots; ++slot) {
      if (const KeyId own = id_of(slot); own < slot_by_id_.size()) slot_by_id_[own] = slot;
    }
  }
  if (id < slot_by_id_.size()) slot_by_id_[id] = slot_count() - 1;
  return slot_count() - 1;
}

Ends HybridGraph::slots_of_edge(Ends ids) const {
  const Slot source = find_slot(source_of(ids));
  const Slot target = find_slot(target_of(ids));
  if (source == kNoSlot || target == kNoSlot)
    throw damaged("a delta has an edge at a vertex that is not there");
  return make_ends(source, target);
}

std::vector<Row> HybridGraph::add_records(const Delta& delta) {
  std::vector<Row> rows(delta.records().size());
  for (Row row = 0; row < rows.size(); ++row) rows[row] = records_.add(delta.records()[row]);
  return rows;
}

Facts HybridGraph::edges_of(const Delta::Side& side, const std::vector<Row>& rows) const {
  const auto ends = side.edges.ends.all();
  Facts edges;
  edges.ends.resize(ends.size());
  parallel_blocks(ends.size(), 2048, [&](std::size_t from, std::size_t to) {
    for (std::size_t i = from; i < to; ++i) {
      const KeyId ahead = target_of(ends[std::min(i + 16, to - 1)]);
      if (ahead < slot_by_id_.size()) prefetch_memory(&slot_by_id_[ahead]);
      edges.ends[i] = slots_of_edge(ends[i]);
    }
  });
  for (const Row row : side.edges.rows.all()) edges.rows.push_back(rows.at(row));
  return edges;
}

std::vector<Facts> HybridGraph::arcs_of(const Facts& edges) const {
  std::vector<Facts> arcs(overlays_.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Ends backward = make_ends(target_of(edges.ends[i]), source_of(edges.ends[i]));
    arcs.front().add(edges.ends[i], edges.row(i));
    if (directed() || backward != edges.ends[i]) arcs.back().add(backward, edges.row(i));
  }
  for (Facts& facts : arcs) facts.sort(records_);
  return arcs;
}

void HybridGraph::prepare_arcs(const Facts& removed, const Facts& added, const EntryPolicy& policy,
                               EntryCounts& counts, Step& step) {
  const auto removed_arcs = arcs_of(removed);
  const auto added_arcs = arcs_of(added);
  step.arcs_gained = added_arcs.front().size() - removed_arcs.front().size();
  for (std::size_t i = 0; i < overlays_.size(); ++i)
    step.arcs.push_back(
        overlays_[i].prepare(removed_arcs[i], added_arcs[i], records_, policy, counts));
}

void HybridGraph::change_edges(const Facts& removed, const Facts& added,
                               const EntryPolicy& policy) {
  Step step;
  EntryCounts counts;
  prepare_arcs(removed, added, policy, counts, step);
  apply(step);
}

GraphChange HybridGraph::translate(const Delta& delta, bool inverted) {
  const Delta::Side& removed = inverted ? delta.added() : delta.removed();
  const Delta::Side& added = inverted ? delta.removed() : delta.added();
  const std::vector<Row> rows = add_records(delta);

  GraphChange change;
  const auto added_ids = added.vertices.ends.all();
  for (const Ends id : removed.vertices.ends.all()) {
    if (!std::ranges::binary_search(added_ids, id))
      change.vertices.emplace_back(slot_for(target_of(id)), kNoRow);
  }
  for (std::size_t i = 0; i < added_ids.size(); ++i) {
    change.vertices.emplace_back(slot_for(target_of(added_ids[i])),
                                 rows.at(added.vertices.rows.or_zero(i)));
  }

  change.removed = edges_of(removed, rows);
  change.added = edges_of(added, rows);
  return change;
}

GraphChange HybridGraph::change_vertices(const Delta& delta, bool inverted) {
  GraphChange change = translate(delta, inverted);
  swap_vertices(change.vertices);
  return change;
}

HybridGraph::Step HybridGraph::prepare(const Delta& delta, bool inverted, const EntryPolicy& policy,
                                       EntryCounts& counts) {
  GraphChange change = translate(delta, inverted);
  Step step{{}, 0, std::move(change.vertices)};
  prepare_arcs(change.removed, change.added, policy, counts, step);
  step_bytes_ += sizeof step + bytes_of(step.arcs).size() + bytes_of(step.vertices).size();
  return step;
}

void HybridGraph::swap_vertices(std::vector<std::pair<Slot, Row>>& vertices) {
  for (auto& [slot, row] : vertices) std::swap(vertex_rows_[slot], row);
}

void HybridGraph::apply(Step& step) {
  arc_count_ += step.arcs_gained;
  swap_vertices(step.vertices);
  for (std::size_t i = 0; i < overlays_.size(); ++i) overlays_[i].apply(step.arcs[i]);
}

void HybridGraph::revert(Step& step) {
  arc_count_ -= step.arcs_gained;
  swap_vertices(step.vertices);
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
