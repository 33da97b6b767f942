#include "engines/algorithms/graph_context.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engines/algorithms/weights.h"
#include "storage/graph/key_order.h"
#include "storage/graph/record.h"
#include "storage/util/parallel.h"

namespace varve::engines {
void GraphContext::follow(const storage::VersionCursor& cursor) {
  point_at(cursor.graph(), cursor.version().version, {cursor.graph().out()}, {cursor.graph().in()});
  if (std::exchange(epoch_, cursor.epoch()) != cursor.epoch()) forget_slots();
}

void GraphContext::take_names(std::shared_ptr<const storage::Names> names) {
  constexpr std::size_t kMostOlderNames = 1024;
  if (names == names_) return;
  older_names_.push_back(std::exchange(names_, std::move(names)));
  if (older_names_.size() < kMostOlderNames) return;
  keys_.clear();
  older_names_.clear();
}

void GraphContext::forget_slots() {
  keys_.clear();
  older_names_.clear();
  slots_by_key_.clear();
  weights_.clear();
}

void GraphContext::point_at(const HybridGraph& graph, const Version& version, ArcView out,
                            ArcView in) {
  graph_ = &graph;
  version_ = &version;
  view_ = {out, in, graph.slot_count(), graph.directed(),
           version.edge_count * (graph.directed() ? 1 : 2)};
}

std::optional<Slot> GraphContext::slot_of(const Key& key) const {
  const auto id = names_->keys.find(KeyView(key));
  return id ? graph().slot_of(*id) : std::nullopt;
}

std::optional<Slot> GraphContext::find(const Key& key) const {
  const auto slot = slot_of(key);
  return slot && graph().present(*slot) ? slot : std::nullopt;
}

std::span<const KeyView> GraphContext::keys() {
  const std::size_t known = keys_.size();
  keys_.resize(graph().slot_count());
  storage::parallel_each(keys_.size() - known, [&](std::size_t i) {
    keys_[known + i] = key(static_cast<Slot>(known + i));
  });
  return keys_;
}

std::span<const Slot> GraphContext::slots_by_key() {
  const auto all = keys();
  const auto known = static_cast<Slot>(slots_by_key_.size());
  for (const Slot i : storage::order_by_key(all.subspan(known))) slots_by_key_.push_back(known + i);
  std::ranges::inplace_merge(slots_by_key_, slots_by_key_.begin() + known, {},
                             [&](Slot slot) { return all[slot]; });
  return slots_by_key_;
}

std::span<const double> GraphContext::weights(const WeightRule& rule) {
  if (std::exchange(weight_rule_, rule) != rule) weights_.clear();
  const auto symbol = names_->find_name(rule.property);
  const auto& records = graph().records();
  const std::size_t known = weights_.size();
  weights_.resize(records.size());
  storage::parallel_each(weights_.size() - known, [&](std::size_t i) {
    const auto row = static_cast<storage::Row>(known + i);
    weights_[row] =
        symbol ? as_weight(storage::find_property(records[row], *symbol), rule.bounded) : 1;
  });
  has_bad_weight_ = (has_bad_weight_ && known > 0) ||
                    std::ranges::any_of(std::span(weights_).subspan(known),
                                        [](double weight) { return std::isnan(weight); });
  if (has_bad_weight_) check_weights();
  return weights_;
}

void GraphContext::check_weights() const {
  const auto out = view_.out;
  for (Slot v = 0; v < graph().slot_count(); ++v) {
    out.for_each_run(v, [&](detail::Arcs arcs) {
      for (std::uint32_t i = 0; i < arcs.size; ++i) {
        if (!std::isnan(weights_[arcs.row(i)])) continue;
        const Edge edge = storage::decode_edge(key(v), key(arcs.targets[i]),
                                               graph().records()[arcs.row(i)], *names_);
        const Value& value = edge.properties.at(weight_rule_.property);
        using storage::in_quotes;
        throw Error(
            ErrorKind::bad_input,
            fmt::format("in version {}, the edge from {} to {} has the {} {}, which is {}",
                        storage::short_id(version().id), in_quotes(edge.id.source.to_string()),
                        in_quotes(edge.id.target.to_string()),
                        storage::printable(weight_rule_.property), in_quotes(value.to_string()),
                        fault_of(value)),
            weight_rule_.bounded ? "name another property with --weight, or leave it out"
                                 : "name another property with --weight, or count hops with bfs");
      }
    });
  }
}

}  // namespace varve::engines
