#include "engines/algorithms/scc/scc.h"
#include "engines/algorithms/wcc/wcc.h"
#include "engines/kairos/halving.h"
#include "engines/kairos/sharing.h"

namespace varve::engines {
namespace {

/// Labels serve as a forest, in which each root has its tree's smallest key.
VertexRef root_label(BigVector<VertexRef>& labels, VertexRef v) {
  const auto parent = [&](VertexRef child) -> VertexRef& {
    return labels[static_cast<Slot>(child)];
  };
  while (parent(v) != v) v = parent(v) = parent(parent(v));
  return v;
}

}  // namespace

void share_weak_components(GroupRun& run) {
  run.view_common(run.all());
  const auto keys = run.context().keys();
  const Slot* targets = run.group().out().targets;
  const auto join = [&](BigVector<VertexRef>& labels, std::span<const Addition> arcs) {
    for (const auto [source, arc] : arcs) {
      if (labels[source] == labels[targets[arc]]) continue;
      const auto a = static_cast<Slot>(root_label(labels, VertexRef{source}));
      const auto b = static_cast<Slot>(root_label(labels, VertexRef{targets[arc]}));
      labels[a] = labels[b] = VertexRef{keys[a] < keys[b] ? a : b};
    }
  };
  share_by_halves(run, wcc(run.context()), join, [](BigVector<VertexRef>&& labels) {
    for (VertexRef& label : labels) label = root_label(labels, label);
    return Values(std::move(labels));
  });
}

// The components of the shared edges are contracted once, which leaves each version a small graph.
void share_strong_components(GroupRun& run) {
  if (!run.group().graph().directed()) return share_weak_components(run);
  run.view_common(run.all());
  const BigVector<VertexRef> shared = scc(run.context());
  const auto label = [&](Slot v) { return static_cast<Slot>(shared[v]); };

  // No cycle passes a component that lacks a way in or a way out, even with all versions' edges.
  const GraphView& any = run.view_union();
  const BigVector<VertexRef> widest = scc(run.context());
  const auto may_close_cycle = [&](Slot v, Slot u) {
    return label(v) != label(u) && widest[v] == widest[u];
  };
  BigVector<storage::Ends> between;
  for (Slot v = 0; v < any.slots; ++v) {
    ArcView{any.out.shared}.for_each_neighbor(v, [&](Slot u) {
      if (may_close_cycle(v, u)) between.push_back(storage::make_ends(label(v), label(u)));
    });
  }
  const detail::VariedArcs varied = run.group().out();
  BigVector<Addition> bridges = varied_arcs(run.group());
  std::erase_if(bridges, [&](Addition arc) {
    return !may_close_cycle(arc.source, varied.targets[arc.index]);
  });

  const std::size_t shared_count = between.size();
  for (std::size_t version = 0; version < run.group().size(); ++version) {
    between.resize(shared_count);
    for (const auto [source, arc] : bridges) {
      if ((run.group().sets()[varied.sets[arc]] & detail::only(version)) != 0)
        between.push_back(storage::make_ends(label(source), label(varied.targets[arc])));
    }
    BigVector<VertexRef> labels = shared;
    if (between.size() > shared_count) merge_cycles(between, run.context().keys(), labels);
    run.deliver(version, std::move(labels));
  }
}

}  // namespace varve::engines
