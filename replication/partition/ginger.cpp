// Vertices are streamed breadth first, with ties in key order. So neighbours come close together,
// and every database comes to the same result. For that too, scores use no function but the square
// root, whose rounding IEEE 754 fixes.
#include "replication/partition/ginger.h"

#include <cmath>
#include <set>

#include "storage/graph/key_order.h"
#include "storage/util/counted_lists.h"
#include "storage/util/sort.h"

namespace varve::replication {
namespace {

using storage::BigVector;
using storage::KeyId;

/// The graph without directions, with vertices numbered in key order.
class RankedGraph {
 public:
  RankedGraph(const storage::FactSet& graph, const storage::Dictionary& keys)
      : ids_(graph.vertices.size()) {
    BigVector<storage::KeyView> own(ids_.size());
    for (std::size_t i = 0; i < own.size(); ++i)
      own[i] = keys[storage::target_of(graph.vertices.ends[i])];
    BigVector<std::uint32_t> ranks(keys.size());
    for (std::uint32_t rank = 0; const std::uint32_t i : storage::order_by_key(own)) {
      ids_[rank] = storage::target_of(graph.vertices.ends[i]);
      ranks[ids_[rank]] = rank;
      ++rank;
    }
    const auto for_each_arc = [&](const auto& take) {
      for (const storage::Ends edge : graph.edges.ends) {
        take(ranks[storage::source_of(edge)], ranks[storage::target_of(edge)]);
        take(ranks[storage::target_of(edge)], ranks[storage::source_of(edge)]);
      }
    };
    storage::lay_out_lists(offsets_, size(), for_each_arc, neighbors_);
    storage::parallel_sort_lists(offsets_, neighbors_.data(), nullptr);
  }

  std::size_t size() const { return ids_.size(); }
  KeyId id(std::uint32_t v) const { return ids_[v]; }
  std::span<const std::uint32_t> neighbors(std::uint32_t v) const {
    return std::span(neighbors_).subspan(offsets_[v], offsets_[v + 1] - offsets_[v]);
  }

  BigVector<std::uint32_t> breadth_first() const {
    BigVector<std::uint32_t> order;
    std::vector<bool> is_seen(size());
    const auto reach = [&](std::uint32_t v) {
      if (!is_seen[v]) order.push_back(v);
      is_seen[v] = true;
    };
    for (std::uint32_t start = 0, next = 0; start < size(); ++start) {
      for (reach(start); next < order.size(); ++next)
        std::ranges::for_each(neighbors(order[next]), reach);
    }
    return order;
  }

 private:
  BigVector<KeyId> ids_;
  BigVector<std::uint64_t> offsets_;
  BigVector<std::uint32_t> neighbors_;
};

/// How full the parts are, in Fennel's measure with vertices and edges weighing the same.
class Loads {
 public:
  Loads(std::uint32_t parts, std::uint64_t vertices, std::uint64_t edges)
      : edges_(parts),
        vertices_(parts),
        fair_edges_(static_cast<double>(edges) / parts),
        fair_vertices_(static_cast<double>(vertices) / parts) {
    for (std::uint32_t part = 0; part < parts; ++part) by_edges_.emplace(0, part);
  }

  void add(PartNumber part, std::uint64_t edges) {
    auto entry = by_edges_.extract({edges_[part], part});
    edges_[part] += edges;
    ++vertices_[part];
    entry.value().first = edges_[part];
    by_edges_.insert(std::move(entry));
  }

  PartNumber emptiest() const { return by_edges_.begin()->second; }
  bool has_room(PartNumber part, std::uint64_t edges) const {
    return static_cast<double>(edges_[part] + edges) <= kSlack * fair_edges_;
  }

  /// In neighbours. It stays under one, so that a region grows until its part is full.
  double penalty(PartNumber part) const {
    return kPenalty * std::sqrt((static_cast<double>(edges_[part]) / fair_edges_ +
                                 static_cast<double>(vertices_[part]) / fair_vertices_) /
                                2);
  }

 private:
  static constexpr double kSlack = 1.02;
  static constexpr double kPenalty = 0.75;

  std::vector<std::uint64_t> edges_;
  std::vector<std::uint64_t> vertices_;
  double fair_edges_;
  double fair_vertices_;
  std::set<std::pair<std::uint64_t, PartNumber>> by_edges_;
};

}  // namespace

void seat_near_neighbors(const Placement& rule, const storage::FactSet& graph,
                         const storage::Dictionary& keys, std::uint32_t parts,
                         BigVector<Placement::Seat>& seats) {
  if (graph.edges.size() == 0) return;
  const auto owned = rule.owned_edges(graph);
  const RankedGraph ranked(graph, keys);
  Loads loads(parts, ranked.size(), graph.edges.size());
  constexpr PartNumber kUnplaced = UINT16_MAX;
  BigVector<PartNumber> homes(ranked.size(), kUnplaced);
  const auto place = [&](std::uint32_t v, PartNumber part) {
    homes[v] = seats[ranked.id(v)].home = part;
    loads.add(part, owned[ranked.id(v)]);
  };
  for (std::uint32_t v = 0; v < ranked.size(); ++v) {
    if (const Placement::Seat& seat = seats[ranked.id(v)]; seat.degree > Placement::kHubDegree)
      place(v, seat.home);
  }
  std::vector<std::uint32_t> near(parts);
  std::vector<PartNumber> candidates;
  for (const std::uint32_t v : ranked.breadth_first()) {
    if (homes[v] != kUnplaced) continue;
    for (const std::uint32_t other : ranked.neighbors(v)) {
      if (homes[other] != kUnplaced && near[homes[other]]++ == 0)
        candidates.push_back(homes[other]);
    }
    const auto score = [&](PartNumber part) { return near[part] - loads.penalty(part); };
    PartNumber best = loads.emptiest();
    for (const PartNumber part : candidates) {
      if (loads.has_room(part, owned[ranked.id(v)]) && score(part) > score(best)) best = part;
    }
    for (const PartNumber part : candidates) near[part] = 0;
    candidates.clear();
    place(v, best);
  }
}

}  // namespace varve::replication
