#include <algorithm>
#include <queue>

#include "replication/partition/hot_cold.h"

namespace varve::replication {

storage::BigVector<std::uint64_t> count_updates(const storage::Store& store,
                                                const storage::VersionRecord& anchor,
                                                std::size_t key_count) {
  storage::BigVector<std::uint64_t> updates(key_count, 0);
  storage::VersionRecord version = anchor;
  for (int left = 64;
       left > 0 && version.delta && !version.parents.empty() && version.parents[0] != 0; --left) {
    const auto delta = store.delta(version);
    for (const storage::Delta::Side* side : {&delta->removed(), &delta->added()}) {
      for (const storage::Ends vertex : side->vertices.ends.all())
        ++updates[storage::target_of(vertex)];
      for (const storage::Ends edge : side->edges.ends.all()) {
        ++updates[storage::source_of(edge)];
        ++updates[storage::target_of(edge)];
      }
    }
    version = store.version(version.parents[0]);
  }
  return updates;
}

void warm_seats(const storage::Store& store, const storage::VersionRecord& anchor,
                const Heat* measured, storage::BigVector<Placement::Seat>& seats) {
  const auto capped = [](std::uint64_t heat) {
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(heat, UINT32_MAX));
  };
  if (measured == nullptr) {
    const auto updates = count_updates(store, anchor, seats.size());
    for (std::size_t id = 0; id < seats.size(); ++id)
      seats[id].degree = capped(seats[id].degree + updates[id]);
    return;
  }
  const auto names = store.names();
  for (Placement::Seat& seat : seats) seat.degree = 0;
  for (const auto& [key, updates, messages] : *measured) {
    if (const auto id = names->keys.find(storage::KeyView(key)); id && *id < seats.size())
      seats[*id].degree = capped(updates + messages);
  }
}

void seat_hot_apart(const Placement& rule, const storage::FactSet& graph, std::uint32_t hot_parts,
                    std::uint32_t parts, storage::BigVector<Placement::Seat>& seats) {
  const auto owned = rule.owned_edges(graph);
  std::vector<storage::KeyId> order;
  order.reserve(graph.vertices.size());
  for (const storage::Ends vertex : graph.vertices.ends)
    order.push_back(storage::target_of(vertex));
  std::ranges::sort(order, std::greater(),
                    [&](storage::KeyId id) { return std::pair(seats[id].degree, seats[id].hash); });

  using Load = std::pair<std::uint64_t, PartNumber>;
  std::array<std::priority_queue<Load, std::vector<Load>, std::greater<>>, 2> emptiest;
  for (std::uint32_t part = 0; part < parts; ++part) emptiest.at(part < hot_parts).emplace(0, part);
  std::uint64_t placed = 0;
  for (const storage::KeyId id : order) {
    auto& candidates = emptiest.at(hot_parts > 0 && 2 * placed < graph.edges.size());
    const auto [load, part] = candidates.top();
    candidates.pop();
    candidates.emplace(load + owned[id] + 1, part);
    seats[id].home = part;
    placed += owned[id];
  }
}

}  // namespace varve::replication
