// Triangles by halves. The unit is a pair of vertices whose number of ways varies. Pairs take their
// turns in a fixed order, and each sees the earlier ones as changed and the later ones as they
// were, so threads can work at once and still count each triangle exactly once.
#include <algorithm>
#include <map>
#include "engines/algorithms/per_thread.h"
#include "engines/algorithms/relaxed.h"
#include "engines/algorithms/simple_graph.h"
#include "engines/algorithms/triangles/triangles.h"
#include "engines/kairos/halving.h"
#include "engines/kairos/sharing.h"
#include "storage/util/counted_lists.h"

namespace varve::engines {
namespace {

struct LinkState {
  NeighborLinks counts;
  BigVector<std::uint8_t> ways;  ///< By pair.
};

bool has_arc(const detail::Adjacency& arcs, Slot from, Slot to) {
  return arcs.any_run(from, [&](detail::Arcs run) {
    return std::binary_search(run.targets, run.targets + run.size, to);
  });
}

class VariedPairs {
 public:
  /// Fills in the state's ways. Without `count_ways`, a pair has one way at most.
  VariedPairs(GroupRun& run, bool count_ways, LinkState& state)
      : group_(run.group()), count_ways_(count_ways), shared_(run.view_common(run.all())) {
    for (Slot hub = 0; hub < shared_.size(); ++hub) find_pairs(hub, state);
    const auto for_each_end = [&](const auto& take) {
      for (std::uint32_t i = 0; i < pairs_.size(); ++i) {
        take(pairs_[i].hub, PairAt{pairs_[i].other, i});
        take(pairs_[i].other, PairAt{pairs_[i].hub, i});
      }
    };
    storage::lay_out_lists(starts_, shared_.size(), for_each_end, at_vertex_);
  }

  /// One for each varied way of each pair, with the pair in place of a source.
  BigVector<Addition> take_additions() { return std::move(additions_); }
  VersionSet versions_of(Addition way) const { return sets_[way.index]; }

  void add(LinkState& state, std::span<const Addition> additions) {
    const BigVector<std::uint8_t> before = state.ways;
    std::vector<std::uint32_t> changed;
    std::vector<std::size_t> hub_starts;
    for (const auto [pair, set] : additions) {
      if (state.ways[pair]++ != before[pair]) continue;
      if (changed.empty() || pairs_[changed.back()].hub != pairs_[pair].hub)
        hub_starts.push_back(changed.size());
      changed.push_back(pair);
      for (const Slot end : {pairs_[pair].hub, pairs_[pair].other})
        state.counts.degrees[end] += before[pair] == 0;
    }
    hub_starts.push_back(changed.size());
    storage::parallel_blocks(hub_starts.size() - 1, 8, [&](std::size_t from, std::size_t to) {
      auto& marks = marks_.mine();
      marks.resize(shared_.size(), 0);
      for (std::size_t i = from; i < to; ++i)
        add_at_hub(std::span(changed).subspan(hub_starts[i], hub_starts[i + 1] - hub_starts[i]),
                   before, state, marks.data());
    });
  }

 private:
  /// The hub is the end with more shared neighbours. Its list is marked once for all its pairs.
  struct Pair {
    Slot hub;
    Slot other;
  };
  struct PairAt {
    Slot neighbor;
    std::uint32_t pair;
  };

  void find_pairs(Slot hub, LinkState& state) {
    const std::array arcs = {group_.out(),
                             group_.graph().directed() ? group_.in() : detail::VariedArcs()};
    std::array next = {arcs[0].begin(hub), arcs[1].begin(hub)};
    const auto peek = [&](std::size_t way) {
      return next[way] < arcs[way].end(hub) ? arcs[way].targets[next[way]] : UINT32_MAX;
    };
    for (Slot other = 0; (other = std::min(peek(0), peek(1))) != UINT32_MAX;) {
      std::array<VersionSet, 2> ways = {};
      for (std::size_t way = 0; way < 2; ++way) {
        for (; peek(way) == other; ++next[way])
          ways[count_ways_ ? way : 0] |= group_.sets()[arcs[way].sets[next[way]]];
      }
      if (std::pair(shared_.degrees()[hub], hub) > std::pair(shared_.degrees()[other], other))
        add_pair({hub, other}, ways, state);
    }
  }

  void add_pair(Pair pair, std::array<VersionSet, 2> ways, LinkState& state) {
    const bool is_shared = std::ranges::binary_search(shared_[pair.other].slots, pair.hub);
    if (is_shared) {
      if (!count_ways_) return;
      if (has_arc(group_.graph().out(), pair.hub, pair.other)) ways[0] = 0;
      if (has_arc(group_.graph().out(), pair.other, pair.hub)) ways[1] = 0;
      if (ways[0] == 0 && ways[1] == 0) return;
      shared_.clear_ways(pair.hub, pair.other);
      shared_.clear_ways(pair.other, pair.hub);
    }
    for (const VersionSet versions : ways) {
      if (versions == 0) continue;
      const auto [known, is_new] =
          set_positions_.try_emplace(versions, static_cast<std::uint32_t>(sets_.size()));
      if (is_new) sets_.push_back(versions);
      additions_.push_back({static_cast<std::uint32_t>(pairs_.size()), known->second});
    }
    pairs_.push_back(pair);
    state.ways.push_back(is_shared);
  }

  /// Calls `visit(neighbour, ways)` as things stand at the turn of the pair `turn`.
  template <class Visit>
  void for_each_link(Slot v, std::uint32_t turn, const std::uint8_t* before,
                     const std::uint8_t* after, const Visit& visit) const {
    const Neighbors shared = shared_[v];
    if (count_ways_) {
      for (std::size_t i = 0; i < shared.slots.size(); ++i)
        visit(shared.slots[i], shared.way_counts[i]);
    } else {
      for (const Slot u : shared.slots) visit(u, 1);
    }
    for (const auto [u, pair] :
         std::span(at_vertex_).subspan(starts_[v], starts_[v + 1] - starts_[v]))
      visit(u, (pair < turn ? after : before)[pair]);
  }

  /// A mark's two low bits are the ways between the hub and the vertex, and the rest its new links.
  void add_at_hub(std::span<const std::uint32_t> pairs, const BigVector<std::uint8_t>& old_ways,
                  LinkState& state, std::uint64_t* marks) const {
    const Slot hub = pairs_[pairs.front()].hub;
    const std::uint8_t* before = old_ways.data();
    const std::uint8_t* after = state.ways.data();
    auto& links = state.counts.links;
    for_each_link(hub, pairs.front(), before, after,
                  [&](Slot u, std::uint64_t ways) { marks[u] = ways; });
    std::uint64_t at_hub = 0;
    for (const std::uint32_t pair : pairs) {
      const Slot other = pairs_[pair].other;
      const std::uint64_t gain = after[pair] - before[pair];
      std::uint64_t from_hub = 0;
      std::uint64_t from_other = 0;
      for_each_link(other, pair, before, after, [&](Slot u, std::uint64_t ways) {
        const std::uint64_t hub_ways = marks[u] & 3;
        const std::uint64_t closes = hub_ways * ways != 0;
        marks[u] += closes * gain * 4;
        from_hub += closes * hub_ways;
        from_other += closes * ways;
      });
      marks[other] += gain + (before[pair] == 0 ? from_hub * 4 : 0);
      if (before[pair] == 0) at_hub += from_other;
    }
    relaxed::add(links[hub], at_hub);
    for_each_link(hub, 0, before, after, [&](Slot u, std::uint64_t) {
      if (const std::uint64_t found = std::exchange(marks[u], 0) / 4; found != 0)
        relaxed::add(links[u], found);
    });
  }

  const storage::VersionGroup& group_;
  bool count_ways_;
  SimpleGraph shared_;
  BigVector<Pair> pairs_;
  BigVector<std::uint32_t> starts_;
  BigVector<PairAt> at_vertex_;
  BigVector<Addition> additions_;
  std::vector<VersionSet> sets_;
  std::map<VersionSet, std::uint32_t> set_positions_;
  PerThread<BigVector<std::uint64_t>> marks_;
};

}  // namespace

void share_links(GroupRun& run, bool triangles) {
  const bool directed = run.group().graph().directed();
  LinkState shared{count_links(run.view_common(run.all()), !triangles), {}};
  VariedPairs pairs(run, directed && !triangles, shared);
  const auto versions_of = [&](Addition way) { return pairs.versions_of(way); };
  const auto add = [&](LinkState& state, std::span<const Addition> ways) {
    pairs.add(state, ways);
  };
  const auto finish = [&](LinkState&& state) {
    return triangles ? Values(std::move(state.counts.links))
                     : Values(clustering(state.counts, directed));
  };
  Halving<decltype(versions_of), decltype(add), decltype(finish)>{run, versions_of, add, finish}
      .descend(std::move(shared), pairs.take_additions(), 0, run.group().size());
}

}  // namespace varve::engines
