#include "engines/algorithms/pagerank/neighbor_sums.h"

#include <functional>
#include <span>

#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

using detail::Slot;

/// Finds the root's arcs that a vertex's runs skip, and the arcs of its other runs, both ascending.
void compare_with_root(const detail::ArcView& arcs, Slot v, std::vector<Slot>& skipped,
                       std::vector<Slot>& others) {
  skipped.clear();
  others.clear();
  const detail::Arcs root = v < arcs.shared.root_slots ? arcs.shared.root_list(v) : detail::Arcs{};
  const Slot* next = root.targets;
  const Slot* const end = root.targets + root.size;
  arcs.for_each_run(v, [&](detail::Arcs run) {
    if (std::less_equal()(next, run.targets) && std::less()(run.targets, end)) {
      skipped.insert(skipped.end(), next, run.targets);
      next = run.targets + run.size;
    } else {
      others.insert(others.end(), run.targets, run.targets + run.size);
    }
  });
  skipped.insert(skipped.end(), next, end);
  if (!skipped.empty() && !std::ranges::is_sorted(others)) std::ranges::sort(others);
}

}  // namespace

NeighborSums::NeighborSums(const detail::ArcView& arcs, Slot slot_count)
    : adjacency_(arcs.shared), corrections_(storage::block_count(slot_count, kBlock)) {
  storage::parallel_blocks(slot_count, kBlock, [&](std::size_t from, std::size_t to) {
    std::vector<Correction> block;
    std::vector<Slot> skipped;
    std::vector<Slot> others;
    for (auto v = static_cast<Slot>(from); v < to; ++v) {
      if (arcs.in_root(v)) continue;
      compare_with_root(arcs, v, skipped, others);
      const auto place = static_cast<std::uint16_t>(v - from);
      auto gone = skipped.begin();
      for (const Slot neighbor : others) {
        while (gone != skipped.end() && *gone < neighbor) block.push_back({*gone++, place, -1});
        if (gone != skipped.end() && *gone == neighbor) {
          ++gone;
        } else {
          block.push_back({neighbor, place, 1});
        }
      }
      while (gone != skipped.end()) block.push_back({*gone++, place, -1});
    }
    corrections_[from / kBlock].assign(block.begin(), block.end());
  });
}

}  // namespace varve::engines
