#include "engines/algorithms/cdlp/cdlp.h"

#include <atomic>
#include "engines/algorithms/per_thread.h"
#include "engines/algorithms/relaxed.h"

namespace varve::engines {

Communities own_communities(GraphContext& context) {
  const auto slots = context.slots_by_key();
  Communities labels(slots.size());
  storage::parallel_each(slots.size(),
                         [&](std::size_t i) { labels[slots[i]] = static_cast<std::uint32_t>(i); });
  return labels;
}

BigVector<VertexRef> named_communities(GraphContext& context, const Communities& labels) {
  const auto slots = context.slots_by_key();
  BigVector<VertexRef> names(labels.size());
  storage::parallel_each(labels.size(),
                         [&](std::size_t v) { names[v] = VertexRef{slots[labels[v]]}; });
  return names;
}

std::uint32_t LabelVote::operator()(Slot v, const Neighbors& neighbors, const Communities& labels) {
  const std::size_t count = neighbors.slots.size();
  if (count == 0) return labels[v];
  votes_.resize(labels.size(), 0);
  seen_.resize(count);
  // Once communities have formed, most neighbours agree with the first, and no tally is needed.
  std::uint64_t lead = 0;
  for (std::size_t i = 0; i < count; ++i) {
    seen_[i] = labels[neighbors.slots[i]];
    lead += seen_[i] == seen_[0];
  }
  if (lead * (neighbors.way_counts != nullptr ? 3 : 2) >
      count * (neighbors.way_counts != nullptr ? 2 : 1))
    return seen_[0];
  std::uint64_t best = 0;
  for (std::size_t i = 0; i < count; ++i)
    best = std::max(best, storage::make_ends(votes_[seen_[i]] += neighbors.ways(i), ~seen_[i]));
  for (const std::uint32_t label : seen_) votes_[label] = 0;
  return ~storage::target_of(best);
}

Communities propagate_labels(GraphContext& context, unsigned rounds,
                             const std::function<void(const Communities&)>& on_round) {
  const SimpleGraph graph(context.view());
  Communities labels = own_communities(context);
  Communities next = labels;
  BigVector<std::uint8_t> stale(graph.size(), 1);
  PerThread<LabelVote> votes;
  for (unsigned round = 0; round < rounds; ++round) {
    votes.for_each(graph.size(), [&](Slot v, LabelVote& vote) {
      next[v] = stale[v] != 0 ? vote(v, graph[v], labels) : labels[v];
    });
    labels.swap(next);
    if (on_round) on_round(labels);

    std::uint64_t changed_arcs = 0;
    for (Slot v = 0; v < graph.size(); ++v)
      changed_arcs += labels[v] != next[v] ? graph.degrees()[v] : 0;
    if (changed_arcs == 0 && !on_round) break;
    const bool few = changed_arcs < context.view().rough_arcs / 8;
    std::ranges::fill(stale, !few);
    storage::parallel_each(few ? graph.size() : 0, [&](std::size_t v) {
      if (labels[v] == next[v]) return;
      for (const Slot u : graph[static_cast<Slot>(v)].slots)
        relaxed::store(stale[u], std::uint8_t{1});
    });
  }
  return labels;
}

}  // namespace varve::engines
