// Afforest (Sutton, Ben-Nun and Barak, IPDPS 2018): joining each vertex to a neighbour or two
// already forms the giant component, and only the vertices outside it need their other arcs read.
// Lists start with their hubs, which makes those first joins count.
#include "engines/algorithms/wcc/wcc.h"

#include <map>

#include "engines/algorithms/relaxed.h"
#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

/// Disjoint sets that threads may join at once. A parent is never above its child.
class Forest {
 public:
  explicit Forest(Slot count) : parents_(count) {
    storage::parallel_each(count, [&](std::size_t v) { parents_[v] = static_cast<Slot>(v); });
  }

  Slot root(Slot v) {
    for (;;) {
      const Slot parent = relaxed::load(parents_[v]);
      const Slot above = relaxed::load(parents_[parent]);
      if (parent == above) return parent;
      relaxed::store(parents_[v], above);
      v = above;
    }
  }

  void join(Slot a, Slot b) {
    for (a = root(a), b = root(b); a != b; a = root(a), b = root(b)) {
      const Slot high = std::max(a, b);
      if (relaxed::claim(parents_[high], high, std::min(a, b))) return;
    }
  }

 private:
  BigVector<Slot> parents_;
};

Slot likely_giant(Forest& forest, Slot count) {
  std::map<Slot, int> votes;
  for (std::uint64_t i = 0; i < 256; ++i)
    ++votes[forest.root(static_cast<Slot>(storage::mix64(i) % count))];
  return std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
}

Forest connect(const GraphView& view, int first_joins) {
  const ArcView out = view.out;
  const ArcView in = view.in;
  const Slot count = view.slots;
  Forest forest(count);
  storage::parallel_each(count, [&](std::size_t i) {
    const auto v = static_cast<Slot>(i);
    int left = first_joins;
    out.any_neighbor(v, [&](Slot u) {
      forest.join(v, u);
      return --left == 0;
    });
  });

  const Slot member = likely_giant(forest, count);
  storage::parallel_blocks(count, 4096, [&](std::size_t from, std::size_t to) {
    const Slot giant = forest.root(member);
    for (auto v = static_cast<Slot>(from); v < to; ++v) {
      if (forest.root(v) == giant) continue;
      const auto join = [&](Slot u) { forest.join(v, u); };
      out.for_each_neighbor(v, join);
      if (view.directed) in.for_each_neighbor(v, join);
    }
  });
  return forest;
}

}  // namespace

BigVector<VertexRef> wcc(GraphContext& context) {
  const Slot count = context.graph().slot_count();
  if (count == 0) return {};
  const bool dense = context.view().rough_arcs > 8 * context.version().vertex_count;
  Forest forest = connect(context.view(), dense ? 1 : 2);

  // A root comes before the rest of its set, and gathers the smallest key.
  const auto keys = context.keys();
  BigVector<Slot> smallest(count);
  for (Slot v = 0; v < count; ++v) {
    const Slot root = forest.root(v);
    if (root == v || keys[v] < keys[smallest[root]]) smallest[root] = v;
  }
  BigVector<VertexRef> labels(count);
  storage::parallel_each(count, [&](std::size_t v) {
    labels[v] = VertexRef{smallest[forest.root(static_cast<Slot>(v))]};
  });
  return labels;
}

}  // namespace varve::engines
