#include "engines/incremental/changed_pairs.h"

#include <algorithm>

#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

std::int64_t count_arcs(const detail::Adjacency& arcs, Slot from, Slot to) {
  std::int64_t count = 0;
  arcs.for_each_run(from, [&](detail::Arcs run) {
    if (run.size > 0 && run.targets[0] <= to && to <= run.targets[run.size - 1])
      count += std::ssize(std::ranges::equal_range(run.targets, run.targets + run.size, to));
  });
  return count;
}

/// How many more arcs lead from `other` to the hub than before, and the other way.
struct Gain {
  storage::Ends pair;
  std::int64_t to_hub;
  std::int64_t from_hub;
};

std::vector<Gain> gains_of(const GraphView& view, const GraphChange& change) {
  std::vector<Gain> gains;
  for (const auto& [edges, sign] : {std::pair(&change.removed, -1), std::pair(&change.added, 1)}) {
    for (const storage::Ends ends : edges->ends) {
      const Slot a = storage::source_of(ends);
      const Slot b = storage::target_of(ends);
      if (a == b) continue;
      if (std::pair(arcs_at(view, a), a) < std::pair(arcs_at(view, b), b)) {
        gains.push_back({storage::make_ends(b, a), sign, 0});
      } else {
        gains.push_back(
            {storage::make_ends(a, b), view.directed ? 0 : sign, view.directed ? sign : 0});
      }
    }
  }
  std::ranges::sort(gains, {}, &Gain::pair);
  std::size_t kept = 0;
  for (const Gain gain : gains) {
    if (kept == 0 || gains[kept - 1].pair != gain.pair) gains[kept++] = {gain.pair, 0, 0};
    gains[kept - 1].to_hub += gain.to_hub;
    gains[kept - 1].from_hub += gain.from_hub;
  }
  gains.resize(kept);
  return gains;
}

}  // namespace

ChangedPairs::ChangedPairs(const GraphView& view, const GraphChange& change, bool count_ways) {
  const std::vector<Gain> gains = gains_of(view, change);
  const auto ways = [&](std::int64_t one_way, std::int64_t other_way) {
    return static_cast<std::uint8_t>(
        std::min(int{one_way > 0} + int{other_way > 0}, count_ways ? 2 : 1));
  };
  pairs_.resize(gains.size());
  storage::parallel_blocks(gains.size(), 512, [&](std::size_t from, std::size_t to) {
    for (std::size_t i = from; i < to; ++i) {
      const Slot hub = storage::source_of(gains[i].pair);
      const Slot other = storage::target_of(gains[i].pair);
      const std::int64_t to_hub = count_arcs(view.out.shared, other, hub);
      const std::int64_t from_hub = view.directed ? count_arcs(view.in.shared, other, hub) : 0;
      pairs_[i] = {hub, other, ways(to_hub - gains[i].to_hub, from_hub - gains[i].from_hub),
                   ways(to_hub, from_hub)};
    }
  });
  std::erase_if(pairs_, [](const ChangedPair& pair) { return pair.before == pair.after; });
  for (std::uint32_t i = 0; i < pairs_.size(); ++i) {
    ends_.push_back({pairs_[i].hub, pairs_[i].other, i});
    ends_.push_back({pairs_[i].other, pairs_[i].hub, i});
  }
  std::ranges::sort(ends_);
}

std::span<const ChangedPairs::At> ChangedPairs::at(Slot v) const {
  return std::ranges::equal_range(ends_, v, {}, &At::vertex);
}

}  // namespace varve::engines
