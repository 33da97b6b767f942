#include "storage/hybrid/version_group.h"

#include <algorithm>
#include <map>

#include "storage/util/counted_lists.h"
#include "storage/util/parallel.h"

namespace varve::storage {
namespace {

/// Each time that a delta removes or adds a fact, that flips its presence in the versions beyond.
class Flips {
 public:
  /// Deltas must come in the order in which any way from the anchor meets them.
  void add(const Delta::FactList& facts, const std::vector<Row>& rows, VersionSet beyond,
           bool removes, FunctionRef<Ends(Ends)> to_slots) {
    const auto ends = facts.ends.all();
    if (ends.empty()) return;
    Ends* const slots = extend(ends_, ends.size());
    parallel_blocks(ends.size(), 2048, [&](std::size_t from, std::size_t to) {
      for (std::size_t i = from; i < to; ++i) slots[i] = to_slots(ends[i]);
    });
    const auto own_rows = facts.rows.all();
    if (!own_rows.empty() &&
        (own_rows.size() != ends.size() || std::ranges::max(own_rows) >= rows.size()))
      throw_outside_array();
    const auto first_kind = static_cast<std::uint32_t>(kinds_.size());
    for (const Row row : std::span(rows).first(own_rows.empty() ? 1 : rows.size()))
      kinds_.push_back({row, static_cast<std::uint32_t>(causes_.size())});
    causes_.push_back({removes, beyond});
    std::uint32_t* const kinds = extend(kind_of_, ends.size());
    for (std::size_t i = 0; i < ends.size(); ++i)
      kinds[i] = first_kind + (own_rows.empty() ? 0 : own_rows[i]);
  }

  /// Calls `visit(ends, row, whether the anchor has it, the versions that differ from the anchor)`.
  template <class Visit>
  void for_each_fact(const GraphRecords& records, const Visit& visit) && {
    parallel_sort(ends_, kind_of_);
    const auto record = [&](std::uint32_t kind) { return records[kinds_[kind].row]; };
    for (std::size_t first = 0, last = 0; first < ends_.size();) {
      while (last < ends_.size() && ends_[last] == ends_[first]) ++last;
      const auto flips = std::span(kind_of_).subspan(first, last - first);
      if (!std::ranges::is_sorted(flips, {}, record)) std::ranges::stable_sort(flips, {}, record);
      while (first < last) {
        const std::uint32_t earliest = kind_of_[first];
        const Cause& cause = causes_[kinds_[earliest].cause];
        VersionSet flipped = cause.beyond;
        while (++first < last && record(kind_of_[first]) == record(earliest))
          flipped ^= causes_[kinds_[kind_of_[first]].cause].beyond;
        if (flipped != 0) visit(ends_[last - 1], kinds_[earliest].row, cause.removes, flipped);
      }
    }
  }

 private:
  struct Cause {
    bool removes;
    VersionSet beyond;
  };
  /// What the flips of one cause with one record share. Earlier causes have earlier kinds.
  struct Kind {
    Row row;
    std::uint32_t cause;
  };

  BigVector<Ends> ends_;
  BigVector<std::uint32_t> kind_of_;
  BigVector<Kind> kinds_;
  std::vector<Cause> causes_;
};

}  // namespace

/// A delta on the way from the anchor to some of the versions.
struct VersionGroup::Crossing {
  std::shared_ptr<const Delta> delta;
  bool inverted;
  VersionSet beyond;
  std::vector<Row> rows;

  void add_to(Flips& flips, Delta::FactList Delta::Side::*kind,
              FunctionRef<Ends(Ends)> to_slots) const {
    flips.add(delta->removed().*kind, rows, beyond, !inverted, to_slots);
    flips.add(delta->added().*kind, rows, beyond, inverted, to_slots);
  }
};

VersionGroup::VersionGroup(const VersionSource& store, std::vector<VersionRecord> versions)
    : versions_(std::move(versions)) {
  intern(detail::versions_between(0, size()));
  // The anchor is the stored root, unless so much has changed that a new one reads faster.
  const VersionRecord& first = versions_.front();
  const bool rebuilds = first.churn - first.root_churn > first.size() / 8;
  graph_ = std::make_unique<HybridGraph>(
      rebuilds ? std::make_shared<Root>(store.load_graph(first).as_root()) : store.root(first));
  const auto way = crossings(store, rebuilds ? first.number : first.root_version);
  take_vertices(way);
  take_edges(way);
}

/// Walks all lines back at once, newest version first, until they have met the anchor's.
std::vector<VersionGroup::Crossing> VersionGroup::crossings(const VersionSource& store,
                                                            VersionNumber anchor) {
  std::map<VersionNumber, VersionSet> waiting = {{anchor, sets_[kAll]}};
  for (std::size_t i = 0; i < size(); ++i) waiting[versions_[i].number] ^= detail::only(i);
  std::vector<Crossing> back;
  std::vector<Crossing> forward;
  while (!waiting.empty()) {
    const auto [number, beyond] = *waiting.rbegin();
    waiting.erase(number);
    if (beyond == 0) continue;
    const VersionRecord version = store.version(number);
    const bool inverted = number == anchor;
    if (inverted) anchor = version.base;
    waiting[version.base] ^= beyond;
    const auto delta = store.delta(version);
    (inverted ? back : forward).push_back({delta, inverted, beyond, graph_->add_records(*delta)});
  }
  std::move(forward.rbegin(), forward.rend(), std::back_inserter(back));
  return back;
}

void VersionGroup::take_vertices(std::span<const Crossing> crossings) {
  for (const Crossing& crossing : crossings) {
    for (const auto* side : {&crossing.delta->removed(), &crossing.delta->added()}) {
      for (const Ends id : side->vertices.ends.all()) graph_->slot_for(target_of(id));
    }
  }
  Flips flips;
  for (const Crossing& crossing : crossings)
    crossing.add_to(flips, &Delta::Side::vertices,
                    [&](Ends id) -> Ends { return *graph_->slot_of(target_of(id)); });

  const VersionSet all = sets_[kAll];
  std::map<Slot, VersionSet> present;
  std::move(flips).for_each_fact(graph_->records(),
                                 [&](Ends slot, Row row, bool in_anchor, VersionSet flipped) {
                                   const VersionSet versions = in_anchor ? all & ~flipped : flipped;
                                   present[target_of(slot)] |= versions;
                                   if (versions != 0)
                                     vertices_.push_back({target_of(slot), row, versions});
                                 });
  presence_.assign(graph_->slot_count(), kAll);
  std::fill(presence_.begin() + static_cast<std::ptrdiff_t>(graph_->root()->vertex_count()),
            presence_.end(), intern(0));
  for (const auto& [slot, versions] : present) {
    presence_[slot] = intern(versions);
    if (versions != all) vertices_.push_back({slot, kNoRow, all & ~versions});
  }
  std::ranges::sort(vertices_, {}, &VariedVertex::slot);
  show_vertices(0);
  std::erase_if(vertices_, [&](const VariedVertex& vertex) { return vertex.versions == all; });
}

void VersionGroup::take_edges(std::span<const Crossing> crossings) {
  Facts removed;
  Facts added;
  Facts varied;
  BigVector<std::uint32_t> sets;
  {
    Flips flips;
    for (const Crossing& crossing : crossings)
      crossing.add_to(flips, &Delta::Side::edges,
                      [&](Ends ids) { return graph_->slots_of_edge(ids); });
    const VersionSet all = sets_[kAll];
    std::move(flips).for_each_fact(graph_->records(),
                                   [&](Ends slots, Row row, bool in_anchor, VersionSet flipped) {
                                     if (in_anchor || flipped == all)
                                       (in_anchor ? removed : added).add(slots, row);
                                     if (flipped == all) return;
                                     varied.add(slots, row);
                                     sets.push_back(intern(in_anchor ? all & ~flipped : flipped));
                                   });
  }
  // Chains leave the root's lists in place, so the shared graph takes hardly any memory.
  graph_->change_edges(removed, added, [](const EntryFacts&) { return EntryMode::chained; });
  removed = added = {};
  spread_varied(varied, sets);
}

void VersionGroup::spread_varied(const Facts& edges, const BigVector<std::uint32_t>& sets) {
  varied_.resize(graph_->directed() ? 2 : 1);
  if (edges.size() == 0) return;
  for (VariedCsr& csr : varied_) {
    // Calls `take(source, target, edge)` for each arc that belongs in this CSR.
    const auto for_each_arc = [&](const auto& take) {
      for (std::size_t i = 0; i < edges.size(); ++i) {
        const Slot a = source_of(edges.ends[i]);
        const Slot b = target_of(edges.ends[i]);
        if (&csr == &varied_.front()) take(a, b, i);
        if (&csr == &varied_.back() && (graph_->directed() || a != b)) take(b, a, i);
      }
    };
    const auto make_room = [&](std::size_t arcs) {
      csr.targets.resize(arcs);
      csr.sets.resize(arcs);
    };
    lay_out_lists(csr.offsets, graph_->slot_count(), for_each_arc, make_room,
                  [&](std::size_t at, Slot target, std::size_t edge) {
                    csr.targets[at] = target;
                    csr.sets[at] = static_cast<std::uint32_t>(edge);
                  });
    csr.sort_lists(edges, sets);
  }
}

void VersionGroup::VariedCsr::sort_lists(const Facts& edges,
                                         const BigVector<std::uint32_t>& set_of_edge) {
  rows.resize(edges.rows.empty() ? 0 : targets.size());
  parallel_blocks(offsets.size() - 1, 1024, [&](std::size_t from, std::size_t to) {
    storage::sort_lists(std::span<const std::uint32_t>(&offsets[from], to - from + 1),
                        targets.data(), sets.data(), offsets.size());
    for (std::uint32_t at = offsets[from]; at < offsets[to]; ++at) {
      if (!rows.empty()) rows[at] = edges.rows[sets[at]];
      sets[at] = set_of_edge[sets[at]];
    }
  });
}

std::uint32_t VersionGroup::intern(VersionSet set) {
  const auto [place, is_new] =
      set_positions_.try_emplace(set, static_cast<std::uint32_t>(sets_.size()));
  if (is_new) sets_.push_back(set);
  return place->second;
}

void VersionGroup::show_vertices(std::size_t version) {
  for (const auto& [slot, row, versions] : vertices_) {
    if ((versions & detail::only(version)) != 0) graph_->set_vertex_row(slot, row);
  }
}

detail::VariedArcs VersionGroup::VariedCsr::arcs() const {
  if (targets.empty()) return {};
  return {offsets.data(), targets.data(), rows.empty() ? nullptr : rows.data(), sets.data()};
}

}  // namespace varve::storage
