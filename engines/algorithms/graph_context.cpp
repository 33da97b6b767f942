#include "engines/algorithms/graph_context.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "storage/graph/key_order.h"
#include "storage/graph/record.h"
#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

double as_weight(const Value& value) {
  if (value.is_absent()) return 1;
  return value.is_number() && value.number() >= 0 ? value.number() : NAN;
}

}  // namespace

GraphContext::GraphContext(const storage::VersionCursor& cursor,
                           std::shared_ptr<const storage::Names> names)
    : cursor_(cursor), names_(std::move(names)) {}

void GraphContext::drop_stale() {
  if (std::exchange(epoch_, cursor_.epoch()) == cursor_.epoch()) return;
  keys_.clear();
  slots_by_key_.clear();
  weights_.clear();
}

std::optional<Slot> GraphContext::find(const Key& key) const {
  const auto id = names_->keys.find(KeyView(key));
  const auto slot = id ? graph().slot_of(*id) : std::nullopt;
  return slot && graph().present(*slot) ? slot : std::nullopt;
}

std::span<const KeyView> GraphContext::keys() {
  drop_stale();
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

std::span<const double> GraphContext::weights(const std::string& property) {
  drop_stale();
  if (std::exchange(weight_property_, property) != property) weights_.clear();
  const auto symbol = names_->find_name(property);
  const auto& records = graph().records();
  const std::size_t known = weights_.size();
  weights_.resize(records.size());
  storage::parallel_each(weights_.size() - known, [&](std::size_t i) {
    const auto row = static_cast<storage::Row>(known + i);
    weights_[row] = symbol ? as_weight(storage::find_property(records[row], *symbol)) : 1;
  });
  has_bad_weight_ = (has_bad_weight_ && known > 0) ||
                    std::ranges::any_of(std::span(weights_).subspan(known),
                                        [](double weight) { return std::isnan(weight); });
  if (has_bad_weight_) check_weights();
  return weights_;
}

void GraphContext::check_weights() const {
  const auto out = graph().out();
  for (Slot v = 0; v < graph().slot_count(); ++v) {
    out.for_each_run(v, [&](detail::Arcs arcs) {
      for (std::uint32_t i = 0; i < arcs.size; ++i) {
        if (!std::isnan(weights_[arcs.row(i)])) continue;
        const Edge edge = storage::decode_edge(key(v), key(arcs.targets[i]),
                                               graph().records()[arcs.row(i)], *names_);
        const Value& value = edge.properties.at(weight_property_);
        using storage::in_quotes;
        throw Error(
            ErrorKind::bad_input,
            fmt::format("in version {}, the edge from {} to {} has the {} {}, which is {}",
                        version().id.to_string().substr(0, 12),
                        in_quotes(edge.id.source.to_string()),
                        in_quotes(edge.id.target.to_string()), storage::printable(weight_property_),
                        in_quotes(value.to_string()),
                        value.is_number() && value.number() < 0 ? "negative" : "not a number"),
            "name another property with --weight, or count hops with bfs");
      }
    });
  }
}

}  // namespace varve::engines
