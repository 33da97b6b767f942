// Two parallel searches from a hub, forward and back, find the giant component. Tarjan's algorithm
// then sorts out the rest, without the vertices that no cycle can pass (Slota, Rajamanickam and
// Madduri, IPDPS 2014).
#include "engines/algorithms/scc/scc.h"

#include <algorithm>
#include "engines/algorithms/bfs/bfs.h"
#include "engines/algorithms/wcc/wcc.h"
#include "storage/util/counted_lists.h"

namespace varve::engines {
namespace {

class Tarjan {
 public:
  Tarjan(const BigVector<storage::Ends>& arcs, std::span<const KeyView> keys)
      : keys_(keys), order_(keys.size(), 0), leaders_(keys.size()) {
    const auto for_each_arc = [&](const auto& take) {
      for (const storage::Ends arc : arcs) take(storage::source_of(arc), storage::target_of(arc));
    };
    storage::lay_out_lists(starts_, keys.size(), for_each_arc, targets_);
    for (Slot v = 0; v < keys.size(); ++v) {
      leaders_[v] = v;
      if (starts_[v] == starts_[v + 1]) order_[v] = kDone;
    }
    for (Slot v = 0; v < keys.size(); ++v) {
      if (order_[v] == 0) search_from(v);
    }
  }

  Slot leader(Slot v) const { return leaders_[v]; }

 private:
  static constexpr std::uint32_t kDone = UINT32_MAX;
  struct Frame {
    Slot vertex;
    std::uint32_t low;
    std::uint64_t next_arc;
  };

  void enter(Slot v) {
    open_.push_back(v);
    order_[v] = static_cast<std::uint32_t>(open_.size());
    path_.push_back({v, order_[v], starts_[v]});
  }

  void search_from(Slot start) {
    for (enter(start); !path_.empty();) {
      Frame& top = path_.back();
      if (top.next_arc < starts_[top.vertex + 1]) {
        const Slot u = targets_[top.next_arc++];
        if (order_[u] == 0)
          enter(u);
        else
          top.low = std::min(top.low, order_[u]);
        continue;
      }
      const Frame left = top;
      path_.pop_back();
      if (left.low == order_[left.vertex])
        close(left.low - 1);
      else
        path_.back().low = std::min(path_.back().low, left.low);
    }
  }

  void close(std::size_t first) {
    const auto members = std::span(open_).subspan(first);
    const Slot smallest = std::ranges::min(members, {}, [&](Slot v) { return keys_[v]; });
    for (const Slot v : members) {
      leaders_[v] = smallest;
      order_[v] = kDone;
    }
    open_.resize(first);
  }

  std::span<const KeyView> keys_;
  BigVector<std::uint64_t> starts_;
  BigVector<Slot> targets_;
  BigVector<std::uint32_t> order_;  ///< Its place among the open vertices, from 1; 0 if unseen.
  BigVector<Slot> leaders_;
  std::vector<Slot> open_;
  std::vector<Frame> path_;
};

}  // namespace

void merge_cycles(const BigVector<storage::Ends>& arcs, std::span<const KeyView> keys,
                  BigVector<VertexRef>& labels) {
  if (arcs.empty()) return;
  const Tarjan found(arcs, keys);
  storage::parallel_each(labels.size(), [&](std::size_t v) {
    labels[v] = VertexRef{found.leader(static_cast<Slot>(labels[v]))};
  });
}

BigVector<VertexRef> scc(GraphContext& context) {
  const GraphView& view = context.view();
  if (!view.directed || view.slots == 0) return wcc(context);
  BigVector<std::uint64_t> through(view.slots);
  storage::parallel_each(view.slots, [&](std::size_t v) {
    through[v] =
        std::uint64_t{view.out.degree(static_cast<Slot>(v))} * view.in.degree(static_cast<Slot>(v));
  });
  const auto hub = static_cast<Slot>(std::ranges::max_element(through) - through.begin());
  GraphView reversed = view;
  std::swap(reversed.out, reversed.in);
  const auto forward = bfs(view, hub);
  const auto back = bfs(reversed, hub);
  const auto in_giant = [&](std::size_t v) {
    return forward[v] != kUnreached && back[v] != kUnreached;
  };

  const auto keys = context.keys();
  Slot smallest = hub;
  for (Slot v = 0; v < view.slots; ++v) {
    if (!in_giant(v)) continue;
    through[v] = 0;
    if (keys[v] < keys[smallest]) smallest = v;
  }
  BigVector<VertexRef> labels(view.slots);
  storage::parallel_each(view.slots, [&](std::size_t v) {
    labels[v] = VertexRef{in_giant(v) ? smallest : static_cast<Slot>(v)};
  });
  BigVector<storage::Ends> arcs;
  for (Slot v = 0; v < view.slots; ++v) {
    if (through[v] == 0) continue;
    view.out.for_each_neighbor(v, [&](Slot u) {
      if (through[u] != 0) arcs.push_back(storage::make_ends(v, u));
    });
  }
  merge_cycles(arcs, keys, labels);
  return labels;
}

}  // namespace varve::engines
