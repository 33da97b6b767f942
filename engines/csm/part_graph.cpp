#include "engines/csm/part_graph.h"

#include <fmt/format.h>

#include "storage/graph/record.h"
#include "storage/util/counted_lists.h"
#include "storage/util/sort.h"
#include "storage/util/text.h"
#include "varve/detail/wire.h"

namespace varve::engines {
namespace {

using detail::Slot;
using replication::PartMessage;

gas::EdgeView edge_view(std::string_view bytes) {
  auto record = storage::SpelledRecord::decode(bytes);
  return {record.labels.empty() ? "" : *record.labels.begin(), std::move(record.key),
          std::move(record.properties)};
}

storage::Row edge_row(const PartMessage::Facts& facts, std::size_t edge) {
  return facts.edge_rows.empty() ? 0 : facts.edge_rows[edge];
}

}  // namespace

PartGraph::PartGraph(Message whole, const Version& version, std::uint64_t ordinal,
                     const std::vector<std::string>& types, const PartGraph* last,
                     Message difference)
    : message_(std::move(whole)),
      difference_(std::move(difference)),
      ordinal_(ordinal),
      types_(types.begin(), types.end()),
      row_counts_(message_->record_count(), true) {
  number = message_->header().number;
  directed = message_->header().directed;
  versions = {&version};
  for (storage::Row row = 0; row < row_counts_.size() && !types_.empty(); ++row)
    row_counts_[row] = counts(edge_view(message_->record(row)));
  number_slots();
  masters.resize(slots_.size());
  previous_slots.resize(last != nullptr ? slots_.size() : 0);
  for (std::size_t place = 0, last_place = 0; place < slots_.size(); ++place) {
    masters[slots_[place]] = {message_->masters()[place], slots_[place]};
    if (last != nullptr)
      previous_slots[slots_[place]] = last->find(message_->key(place), last_place);
  }
}

/// Calls `visit(source, target, row)` with places in the message.
template <class Visit>
void PartGraph::for_each_link(const Visit& visit) const {
  const PartMessage::Facts& facts = message_->added();
  for (std::size_t i = 0; i < facts.sources.size(); ++i) {
    if (types_.empty() || row_counts_[edge_row(facts, i)])
      visit(facts.sources[i], facts.targets[i], edge_row(facts, i));
  }
}

void PartGraph::number_slots() {
  constexpr std::uint32_t kHubArcs = 32;
  degrees_.assign(message_->masters().size(), {0, 0});
  for_each_link([&](std::uint32_t source, std::uint32_t target, storage::Row) {
    ++degrees_[source][0];
    if (directed || source != target) ++degrees_[target][directed ? 1 : 0];
  });
  // Without hubs, key order tends to keep neighbours close, which is worth more.
  storage::BigVector<std::uint64_t> order(degrees_.size());
  bool has_hubs = false;
  for (std::uint32_t place = 0; place < order.size(); ++place) {
    const std::uint32_t arcs = degrees_[place][0] + degrees_[place][1];
    order[place] = storage::make_ends(~arcs, place);
    has_hubs |= arcs >= kHubArcs;
  }
  if (has_hubs) storage::vector_sort(order);
  places_.resize(order.size());
  slots_.resize(order.size());
  for (Slot v = 0; v < order.size(); ++v) {
    places_[v] = storage::target_of(order[v]);
    slots_[places_[v]] = v;
  }
}

Slot PartGraph::find(storage::KeyView key, std::size_t& place) const {
  if (place > 0 && key <= message_->key(place - 1)) place = 0;
  std::size_t reach = 1;
  while (place + reach < slots_.size() && message_->key(place + reach) < key) reach *= 2;
  place = storage::first_not(place, std::min(place + reach, slots_.size()),
                             [&](std::size_t at) { return message_->key(at) < key; });
  return place < slots_.size() && message_->key(place) == key ? slots_[place] : detail::kNoSlot;
}

void PartGraph::introduce_mirrors(std::vector<std::string>& post) const {
  std::vector<storage::ByteWriter> letters(post.size());
  for (std::size_t place = 0; place < slots_.size(); ++place) {
    if (is_master(slots_[place])) continue;
    storage::ByteWriter& out = letters[message_->masters()[place]];
    storage::write_key(out, message_->key(place));
    out.number(number).number(slots_[place]).number(degrees_[place][0]).number(degrees_[place][1]);
  }
  for (std::size_t part = 0; part < post.size(); ++part) post[part] += letters[part].bytes();
}

void PartGraph::meet_mirrors(std::string_view introductions, std::vector<std::string>& post) {
  std::vector<std::pair<Slot, detail::Replica>> met;
  std::size_t place = 0;
  for (storage::ByteReader in(introductions); !in.done();) {
    const Slot v = find(storage::read_key(in), place);
    if (v == detail::kNoSlot || !is_master(v))
      throw Error(ErrorKind::corrupt, "the ranks' parts are not of one cut",
                  "give all ranks the same replica");
    const detail::Replica mirror{in.number32(), in.number32()};
    for (std::uint32_t& degree : degrees_[place]) degree += in.number32();
    met.emplace_back(v, mirror);
    detail::put(post.at(mirror.part), std::pair(mirror.slot, v));
  }
  const auto for_each_mirror = [&](const auto& take) {
    for (const auto& [v, mirror] : met) take(v, mirror);
  };
  storage::lay_out_lists(mirror_offsets, size(), for_each_mirror, mirrors);
}

void PartGraph::meet_masters(std::string_view answers) {
  while (!answers.empty()) {
    const auto [v, master] = detail::take<std::pair<Slot, Slot>>(answers);
    masters.at(v).slot = master;
  }
}

Vertex PartGraph::vertex(Slot v, std::size_t /*version*/, detail::VersionSet& /*alike*/) const {
  return Partition(message_).vertex(places_[v]);
}

std::vector<std::uint64_t> PartGraph::degrees(Slot v, Direction direction) const {
  const auto [out, in] = degrees_[places_[v]];
  return {!directed ? out
                    : std::uint64_t{direction != Direction::in ? out : 0} +
                          (direction != Direction::out ? in : 0)};
}

// A part has under 2^28 vertices, and there are at most 2^12.
std::uint64_t PartGraph::id(Slot v) const {
  return ordinal_ << 40 | std::uint64_t{v} << 12 | number;
}

detail::CsmArcs PartGraph::build_arcs(std::size_t way, bool by_number) {
  Csr& csr = arcs_.at(way);
  const auto for_each_arc = [&](const auto& take) {
    std::uint32_t edge = 0;
    for_each_link([&](std::uint32_t source, std::uint32_t target, storage::Row row) {
      if (way == 0) take(slots_[source], slots_[target], by_number ? edge : row);
      if (directed ? way == 1 : source != target)
        take(slots_[target], slots_[source], by_number ? edge : row);
      ++edge;
    });
  };
  const auto make_room = [&](std::size_t arcs) {
    csr.targets.resize(arcs);
    csr.edges.resize(by_number || !message_->added().edge_rows.empty() ? arcs : 0);
  };
  storage::lay_out_lists(csr.offsets, size(), for_each_arc, make_room,
                         [&](std::size_t at, Slot target, std::uint32_t edge) {
                           csr.targets[at] = target;
                           if (!csr.edges.empty()) csr.edges[at] = edge;
                         });
  std::uint32_t* const edges = csr.edges.empty() ? nullptr : csr.edges.data();
  // A long list then reads its neighbours in the order of memory.
  storage::parallel_sort_lists(csr.offsets, csr.targets.data(), edges);
  return {csr.offsets.data(), csr.targets.data(), edges};
}

std::vector<detail::Fragment::Link> PartGraph::links() const {
  std::vector<Link> all;
  for_each_link([&](std::uint32_t source, std::uint32_t target, storage::Row row) {
    all.push_back({slots_[source], slots_[target], row});
  });
  return all;
}

void PartGraph::for_each_edge_row(
    const std::function<void(std::uint32_t, const gas::EdgeView&)>& visit) const {
  std::vector<bool> is_seen(row_counts_.size());
  for_each_link([&](std::uint32_t source, std::uint32_t target, storage::Row row) {
    if (is_seen[row]) return;
    is_seen[row] = true;
    try {
      visit(row, edge_view(message_->record(row)));
    } catch (const Error& error) {
      const auto name = [&](std::uint32_t place) {
        return storage::in_quotes(message_->key(place).to_key().to_string());
      };
      throw Error(
          error.kind(),
          fmt::format("in version {}, at the edge from {} to {}: {}",
                      storage::short_id(versions[0]->id), name(source), name(target), error.what()),
          error.hint());
    }
  });
}

bool PartGraph::only_grew(
    const std::function<bool(const gas::EdgeView&, const gas::EdgeView&)>& covers) const {
  if (!difference_) return false;
  const PartMessage::Facts& removed = difference_->removed();
  const PartMessage::Facts& added = difference_->added();
  const auto ends = [](const PartMessage::Facts& facts, std::size_t i) {
    return std::pair(facts.sources[i], facts.targets[i]);
  };
  for (std::size_t i = 0; i < removed.sources.size(); ++i) {
    const gas::EdgeView was = edge_view(difference_->record(edge_row(removed, i)));
    bool is_covered = !counts(was);
    for (std::size_t at =
             storage::first_not(0, added.sources.size(),
                                [&](std::size_t j) { return ends(added, j) < ends(removed, i); });
         !is_covered && at < added.sources.size() && ends(added, at) == ends(removed, i); ++at) {
      const gas::EdgeView now = edge_view(difference_->record(edge_row(added, at)));
      is_covered = counts(now) && covers(now, was);
    }
    if (!is_covered) return false;
  }
  return std::ranges::includes(added.vertices, removed.vertices);
}

}  // namespace varve::engines
