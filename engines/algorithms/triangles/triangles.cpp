// Each edge points at its end of higher degree, which leaves every vertex a short list, and each
// triangle one corner that points at the other two (Chiba and Nishizeki, 1985). That corner marks
// its list in an array, and the marks double as counters, so the inner loop has no branch.
#include "engines/algorithms/triangles/triangles.h"

#include "engines/algorithms/per_thread.h"
#include "engines/algorithms/relaxed.h"
#include "engines/algorithms/simple_graph.h"
#include "storage/util/prefetch.h"

namespace varve::engines {
namespace {

/// Vertices go by rank: their position in order of falling degree.
class Oriented {
 public:
  Oriented(const GraphView& view, bool with_ways, BigVector<std::uint32_t>& degrees)
      : slots_(view.slots), lists_(view.slots), blocks_(storage::block_count(view.slots, kBlock)) {
    BigVector<std::uint64_t> order(view.slots);
    storage::parallel_each(view.slots, [&](std::size_t i) {
      const auto v = static_cast<Slot>(i);
      order[v] =
          storage::make_ends(~(view.out.degree(v) + (view.directed ? view.in.degree(v) : 0)), v);
    });
    BigVector<Slot> ranks;
    storage::parallel_sort(order);
    ranks.resize(view.slots);
    storage::parallel_each(view.slots, [&](std::size_t rank) {
      slots_[rank] = storage::target_of(order[rank]);
      ranks[slots_[rank]] = static_cast<Slot>(rank);
    });

    PerThread<NeighborReader> readers;
    storage::parallel_blocks(view.slots, kBlock, [&](std::size_t from, std::size_t to) {
      Block block;
      std::array<std::size_t, kBlock + 1> starts = {};
      for (std::size_t rank = from; rank < to; ++rank) {
        const Neighbors neighbors = readers.mine().read(view, slots_[rank]);
        degrees[slots_[rank]] = static_cast<std::uint32_t>(neighbors.slots.size());
        for (std::size_t i = 0; i < neighbors.slots.size(); ++i) {
          if (ranks[neighbors.slots[i]] > rank) continue;
          block.ranks.push_back(ranks[neighbors.slots[i]]);
          if (with_ways) block.ways.push_back(neighbors.way_counts[i]);
        }
        starts.at(rank - from + 1) = block.ranks.size();
      }
      const Block& kept = blocks_[from / kBlock] = block;
      for (std::size_t i = 0; i < to - from; ++i) {
        lists_[from + i] = {
            std::span(kept.ranks).subspan(starts.at(i), starts.at(i + 1) - starts.at(i)),
            with_ways ? kept.ways.data() + starts.at(i) : nullptr};
      }
    });
  }

  Slot slot(Slot rank) const { return slots_[rank]; }
  const Neighbors& operator[](Slot rank) const { return lists_[rank]; }

 private:
  static constexpr std::size_t kBlock = 128;
  struct Block {
    std::vector<Slot> ranks;
    std::vector<std::uint8_t> ways;
  };

  BigVector<Slot> slots_;
  BigVector<Neighbors> lists_;
  std::vector<Block> blocks_;
};

/// A mark's two low bits are the ways between the corner and the vertex, and the rest its links.
template <bool kWays>
void count_at(const Oriented& graph, Slot corner, std::uint32_t* marks,
              BigVector<std::uint64_t>& links) {
  const Neighbors own = graph[corner];
  if (own.slots.size() < 2) return;
  for (std::size_t i = 0; i < own.slots.size(); ++i) marks[own.slots[i]] = own.ways(i);
  std::uint64_t at_corner = 0;
  for (std::size_t i = 0; i < own.slots.size(); ++i) {
    if (i + 1 < own.slots.size()) storage::prefetch_memory(graph[own.slots[i + 1]].slots.data());
    const Neighbors next = graph[own.slots[i]];
    const std::uint32_t gain = own.ways(i) * 4;
    std::uint32_t at_next = 0;
    std::uint32_t across = 0;
    const Slot* const targets = next.slots.data();
    const std::size_t count = next.slots.size();
#pragma GCC unroll 4
    for (std::size_t j = 0; j < count; ++j) {
      std::uint32_t& mark = marks[targets[j]];
      const std::uint32_t ways = mark & (kWays ? 3 : 1);
      const std::uint32_t closes = kWays ? (ways + 1) / 2 : ways;
      mark += closes * (kWays ? gain : 4);
      at_next += ways;
      if (kWays) across += closes * next.way_counts[j];
    }
    marks[own.slots[i]] += at_next * 4;
    at_corner += kWays ? across : at_next;
  }
  relaxed::add(links[corner], at_corner);
  for (const Slot rank : own.slots) {
    const std::uint64_t found = std::exchange(marks[rank], 0) / 4;
    if (found != 0) relaxed::add(links[rank], found);
  }
}

}  // namespace

NeighborLinks count_links(const GraphView& view, bool count_ways) {
  count_ways &= view.directed;
  NeighborLinks counts{BigVector<std::uint64_t>(view.slots), BigVector<std::uint32_t>(view.slots)};
  const Oriented graph(view, count_ways, counts.degrees);
  BigVector<std::uint64_t> by_rank(view.slots, 0);
  PerThread<BigVector<std::uint32_t>>().for_each(view.slots, [&](Slot corner, auto& marks) {
    marks.resize(view.slots, 0);
    (count_ways ? count_at<true> : count_at<false>)(graph, corner, marks.data(), by_rank);
  });
  storage::parallel_each(view.slots, [&](std::size_t rank) {
    counts.links[graph.slot(static_cast<Slot>(rank))] = by_rank[rank];
  });
  return counts;
}

BigVector<double> clustering(const NeighborLinks& counts, bool directed) {
  BigVector<double> shares(counts.links.size());
  storage::parallel_each(shares.size(),
                         [&](std::size_t v) { shares[v] = clustering_at(counts, v, directed); });
  return shares;
}

}  // namespace varve::engines
