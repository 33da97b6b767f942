#pragma once

#include "engines/algorithms/simple_graph.h"
#include "engines/algorithms/slot_result.h"

namespace varve::engines {

/// By slot: the position of a vertex in key order, so that ties break on plain numbers.
using Communities = BigVector<std::uint32_t>;

Communities own_communities(GraphContext& context);
BigVector<VertexRef> named_communities(GraphContext& context, const Communities& labels);

/// For one thread.
class LabelVote {
 public:
  /// The most frequent label among the neighbours, and the least of those. Without any, v's own.
  std::uint32_t operator()(Slot v, const Neighbors& neighbors, const Communities& labels);

 private:
  BigVector<std::uint32_t> votes_;
  BigVector<std::uint32_t> seen_;
};

/// The labels after the rounds. `on_round` sees those after each.
Communities propagate_labels(GraphContext& context, unsigned rounds,
                             const std::function<void(const Communities&)>& on_round = {});

}  // namespace varve::engines
