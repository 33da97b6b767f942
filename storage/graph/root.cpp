#include "storage/graph/root.h"

#include <numeric>
#include <utility>
#include "storage/files/hash_index.h"
#include "storage/graph/record.h"
#include "storage/util/parallel.h"

namespace varve::storage {
namespace {

/// Narrows each sorted list to one item, which is the wanted one if it has that. The searches take
/// turns, so that none waits for memory alone.
void narrow_together(std::span<std::span<const Slot>> lists, std::span<const Slot> wanted) {
  for (bool is_long = true; std::exchange(is_long, false);) {
    for (const auto list : lists) __builtin_prefetch(list.data() + list.size() / 2);
    for (std::size_t i = 0; i < lists.size(); ++i) {
      const std::size_t half = lists[i].size() / 2;
      if (half == 0) continue;
      const bool is_past = lists[i][half] <= wanted[i];
      lists[i] = lists[i].subspan(is_past * half, lists[i].size() - half);
      is_long = true;
    }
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
      .value_or(hash_index::kVacant);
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
  // Each stage makes its reads from memory for many edges at once.
  constexpr std::size_t kAtOnce = 32;
  for (std::size_t from = 0; from < ends.size(); from += kAtOnce) {
    const std::size_t count = std::min(kAtOnce, ends.size() - from);
    std::array<std::optional<Slot>, kAtOnce> sources;
    std::array<std::optional<Slot>, kAtOnce> targets;
    std::array<std::span<const Slot>, kAtOnce> lists;
    std::array<Slot, kAtOnce> wanted = {};
    for (std::size_t i = from + count; i < std::min(ends.size(), from + 2 * kAtOnce); ++i)
      slot_by_id_.prefetch(target_of(ends[i]));
    for (std::size_t i = 0; i < count; ++i) {
      sources[i] = slot_of(source_of(ends[from + i]));
      targets[i] = slot_of(target_of(ends[from + i]));
      (sources[i] >= targets[i] ? out() : in())
          .offsets.prefetch(std::max(sources[i], targets[i]).value_or(0));
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (!sources[i] || !targets[i]) continue;
      const Csr& csr = sources[i] >= targets[i] ? out() : in();
      const Slot near = *std::max(sources[i], targets[i]);
      const auto bounds = csr.offsets.slice(near, std::size_t{near} + 2);
      lists[i] = csr.targets.slice(bounds[0], bounds[1]);
      wanted[i] = *std::min(sources[i], targets[i]);
    }
    narrow_together(std::span(lists).first(count), wanted);
    for (std::size_t i = 0; i < count; ++i) {
      if (lists[i].empty() || lists[i].front() != wanted[i]) continue;
      if (out_.rows.empty())
        visit(from + i, {});
      else if (const auto record = find_edge(ends[from + i], edge_identity({})))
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
