#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "engines/algorithms/graph_context.h"
#include "engines/algorithms/version_values.h"
#include "varve/run.h"

namespace varve::engines {

inline constexpr std::uint32_t kUnreached = UINT32_MAX;

/// A value that is another vertex, and shows as its key.
enum class VertexRef : Slot {};

/// The values in a kernel's array: of doubles, where infinity is absent; of counts, where
/// kUnreached is; or of VertexRefs.
template <class T>
class SlotResult : public VersionValues {
 public:
  using Summarize = std::vector<Value> (*)(const SlotResult&);

  SlotResult(GraphContext& context, BigVector<T> values, Summarize summarize)
      : context_(context), values_(std::move(values)), summarize_(summarize) {}

  std::optional<Value> find(const Key& key) const override {
    const auto slot = context_.find(key);
    return slot ? std::optional(value(*slot)) : std::nullopt;
  }

  void for_each(const VisitValue& visit) const override {
    const auto keys = context_.keys();
    for (const Slot slot : context_.slots_by_key()) {
      if (context_.graph().present(slot)) visit(keys[slot].to_key(), value(slot));
    }
  }

  std::vector<std::pair<Key, Value>> top(std::size_t count) const override {
    const auto keys = context_.keys();
    const auto comes_first = [&](Slot a, Slot b) {
      if (values_[a] == values_[b]) return keys[a] < keys[b];
      if constexpr (std::is_same_v<T, VertexRef>) {
        return keys[static_cast<Slot>(values_[a])] > keys[static_cast<Slot>(values_[b])];
      } else {
        return values_[a] > values_[b];
      }
    };
    std::vector<Slot> best;
    for (Slot slot = 0; slot < values_.size() && count > 0; ++slot) {
      if (!has_value(slot) || (best.size() == count && !comes_first(slot, best.front()))) continue;
      best.push_back(slot);
      std::ranges::push_heap(best, comes_first);
      if (best.size() <= count) continue;
      std::ranges::pop_heap(best, comes_first);
      best.pop_back();
    }
    std::ranges::sort_heap(best, comes_first);
    std::vector<std::pair<Key, Value>> rows;
    rows.reserve(best.size());
    for (const Slot slot : best) rows.emplace_back(keys[slot].to_key(), value(slot));
    return rows;
  }

  std::vector<Value> summary() const override { return summarize_(*this); }

  std::size_t size() const { return values_.size(); }

  /// Visits the values that are not absent, in the order of slots.
  template <class Visit>
  void for_each_value(const Visit& visit) const {
    for (Slot slot = 0; slot < values_.size(); ++slot) {
      if (has_value(slot)) visit(values_[slot]);
    }
  }

 protected:
  BigVector<T>& items() { return values_; }

 private:
  bool has_value(Slot slot) const {
    if (!context_.graph().present(slot)) return false;
    if constexpr (std::is_same_v<T, double>) return !std::isinf(values_[slot]);
    return sizeof(T) > sizeof kUnreached || values_[slot] != static_cast<T>(kUnreached);
  }

  Value to_value(T item) const {
    if constexpr (std::is_same_v<T, VertexRef>) {
      return context_.key(static_cast<Slot>(item)).to_value();
    } else {
      return item;
    }
  }
  Value value(Slot slot) const { return has_value(slot) ? to_value(values_[slot]) : Value(); }

  GraphContext& context_;
  BigVector<T> values_;
  Summarize summarize_;
};

}  // namespace varve::engines
