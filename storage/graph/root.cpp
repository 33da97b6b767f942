#include "storage/graph/root.h"

#include <numeric>
#include <utility>
#include "storage/files/hash_index.h"
#include "storage/graph/record.h"
#include "storage/util/parallel.h"
#include "storage/util/prefetch.h"

namespace varve::storage {
namespace {

/// A binary search of a sorted list.
struct Search {
  const Slot* first;
  std::uint32_t size;
  Slot wanted;

  void prefetch() const { prefetch_memory(first + size / 2); }
  void halve() {
    const std::uint32_t half = size / 2;
    first += half & (0U - static_cast<std::uint32_t>(first[half] <= wanted));
    size -= half;
  }
};

/// Each stage of a lookup makes its reads from memory for so many edges at once.
constexpr std::size_t kLookupsAtOnce = 256;

/// Narrows the searches that are `open` to one item each, which is the wanted one if the list has
/// that. They take turns, so that none waits for memory alone.
void narrow_together(std::span<Search> searches, std::span<std::uint32_t> open) {
  while (!open.empty()) {
    std::size_t left = 0;
    for (const std::uint32_t i : open) {
      searches[i].halve();
      searches[i].prefetch();
      open[left] = i;
      left += searches[i].size > 1;
    }
    open = open.first(left);
  }
}

}  // namespace

Root::Root(Blob blob) : blob_(std::move(blob)) {
  Blob::Reader arrays(blob_);
  ids_ = arrays.next<KeyId>();
  slot_by_id_ = arrays.next<Slot>();
  slot_by_hash_ = arrays.next<Slot>();
  vertex_rows_ = arrays.next<Row>();
  for (Csr* csr : {&out_, &in_}) {
    *csr = {arrays.next<std::uint64_t>(), arrays.next<Slot>(), arrays.next<Row>()};
  }
  records_ = RecordTable(arrays);
}

Slot Root::slot_by_hash(KeyId id) const {
  return hash_index::find(slot_by_hash_, mix64(id), [&](Slot slot) { return ids_[slot] == id; })
      .value_or(kNoSlot);
}

std::optional<std::string_view> Root::find_vertex(KeyId id) const {
  const auto slot = slot_of(id);
  return slot ? std::optional(records_[vertex_rows_.or_zero(*slot)]) : std::nullopt;
}

std::optional<std::string_view> Root::find_edge(Ends ends, std::string_view identity) const {
  const auto source = slot_of(source_of(ends));
  const auto target = source ? slot_of(target_of(ends)) : std::nullopt;
  if (!source || !target) return std::nullopt;
  // The later slot has the lower degree, and so the shorter list to search.
  const Csr& csr = *source >= *target ? out() : in();
  const Slot near = std::max(*source, *target);
  const Slot far = std::min(*source, *target);
  const auto record = [&](std::size_t i) { return records_[csr.rows.or_zero(i)]; };
  const std::size_t end = csr.offsets[near + 1];
  const std::size_t at = first_not(csr.offsets[near], end, [&](std::size_t i) {
    const Slot here = csr.targets[i];
    return here != far ? here < far : edge_identity(record(i)) < identity;
  });
  if (at == end || csr.targets[at] != far) return std::nullopt;
  return edge_identity(record(at)) == identity ? std::optional(record(at)) : std::nullopt;
}

void Root::for_each_plain_edge(std::span<const Ends> ends, VisitFound visit) const {
  const std::array csrs = {&out(), &in()};
  std::array<Ends, kLookupsAtOnce> slots;  // The later slot, which has the shorter list, first.
  std::array<const Csr*, kLookupsAtOnce> csr_of;
  std::array<Search, kLookupsAtOnce> searches;
  std::array<std::uint32_t, kLookupsAtOnce> open;
  for (std::size_t from = 0; from < ends.size(); from += kLookupsAtOnce) {
    const auto edges = ends.subspan(from, std::min(kLookupsAtOnce, ends.size() - from));
    for (const Ends edge : edges) slot_by_id_.prefetch(target_of(edge));
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const Slot source = find_slot(source_of(edges[i]));
      const Slot target = find_slot(target_of(edges[i]));
      slots[i] = std::max(make_ends(source, target), make_ends(target, source));
      csr_of[i] = csrs[source < target];
      csr_of[i]->offsets.prefetch(source_of(slots[i]));
    }
    std::size_t count = 0;
    for (std::uint32_t i = 0; i < edges.size(); ++i) {
      searches[i].size = 0;
      const std::size_t near = source_of(slots[i]);
      if (near == kNoSlot) continue;
      const auto bounds = csr_of[i]->offsets.slice(near, near + 2);
      const auto list = csr_of[i]->targets.slice(bounds[0], bounds[1]);
      searches[i] = {list.data(), static_cast<std::uint32_t>(list.size()), target_of(slots[i])};
      searches[i].prefetch();
      open[count] = i;
      count += list.size() > 1;
    }
    narrow_together(searches, std::span(open).first(count));
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (searches[i].size == 0 || *searches[i].first != searches[i].wanted) continue;
      if (out_.rows.empty())
        visit(from + i, {});
      else if (const auto record = find_edge(edges[i], edge_identity({})))
        visit(from + i, *record);
    }
  }
}

void Root::for_each_edge_at(KeyId id, Direction direction, VisitFact visit) const {
  const auto slot = slot_of(id);
  if (!slot) return;
  const auto walk = [&](const Csr& csr, const auto& take) {
    for (std::size_t i = csr.offsets[*slot], end = csr.offsets[*slot + 1]; i < end; ++i) {
      take(ids_[csr.targets[i]], records_[csr.rows.or_zero(i)]);
    }
  };
  if (direction != Direction::in) {
    walk(out_, [&](KeyId other, std::string_view record) {
      visit(edge_ends(id, other, directed()), record);
    });
  }
  if (direction != Direction::out && directed()) {
    walk(in_, [&](KeyId other, std::string_view record) {
      if (direction == Direction::in || other != id) visit(make_ends(other, id), record);
    });
  }
}

void Root::append_to(Changes& changes, bool inverted) const {
  FactSet& facts = inverted ? changes.removed : changes.added;
  RowCopier copy(records_, changes.records);
  const auto ids = ids_.all();
  const auto offsets = out_.offsets.all();
  const auto targets = out_.targets.all();
  const auto rows = out_.rows.all();
  const bool is_directed = directed();
  for (Slot v = 0; v < ids.size(); ++v) facts.vertices.add(ids[v], copy(vertex_rows_.or_zero(v)));

  // An undirected edge is taken from its later slot alone.
  BigVector<std::uint64_t> starts(ids.size() + 1, 0);
  parallel_each(ids.size(), [&](std::size_t v) {
    const auto list = out_.targets.slice(offsets[v], offsets[v + 1]);
    starts[v + 1] = is_directed ? list.size() : std::ranges::upper_bound(list, v) - list.begin();
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const std::size_t before = facts.edges.size();
  const std::span<Ends> ends = facts.edges.extend(starts.back());
  parallel_blocks(ids.size(), 1024, [&](std::size_t from, std::size_t to) {
    for (std::size_t v = from; v < to; ++v) {
      for (std::size_t i = starts[v], arc = offsets[v]; i < starts[v + 1]; ++i, ++arc)
        ends[i] = edge_ends(ids[v], ids[targets[arc]], is_directed);
    }
  });
  for (std::size_t v = 0; !rows.empty() && v < ids.size(); ++v) {
    for (std::size_t i = starts[v], arc = offsets[v]; i < starts[v + 1]; ++i, ++arc)
      facts.edges.set_row(before + i, copy(rows[arc]));
  }
}

}  // namespace varve::storage
