#pragma once

#include <functional>
#include <limits>

#include "engines/algorithms/slot_result.h"
#include "engines/incremental/leaders.h"
#include "engines/incremental/touched.h"

namespace varve::engines {

/// Numbers by slot, whose leaders and count follow each change without a pass over them all.
template <class T>
class LiveValues final : public SlotResult<T> {
 public:
  static constexpr T kAbsent = std::numeric_limits<T>::has_infinity
                                   ? std::numeric_limits<T>::infinity()
                                   : std::numeric_limits<T>::max();

  LiveValues(GraphContext& context, std::function<std::vector<Value>()> summarize)
      : SlotResult<T>(context, {}, nullptr), context_(context), summarize_(std::move(summarize)) {}

  void reset(BigVector<T> values) {
    leaders_.clear();
    touched_ = {};
    count_ = 0;
    for (Slot v = 0; v < values.size(); ++v) {
      if (!context_.graph().present(v)) values[v] = kAbsent;
      count_ += values[v] != kAbsent;
    }
    items_ = std::move(values);
  }

  /// Must come before a version's calls of set().
  void grow() {
    items_.resize(context_.graph().slot_count(), kAbsent);
    if (ranked_) keys_ = context_.keys();
  }

  /// Returns the value that it had. An absent vertex gets kAbsent.
  T set(Slot v, T value) {
    if (!context_.graph().present(v)) value = kAbsent;
    touched_.add(v);
    const T before = std::exchange(items_[v], value);
    if (before == value) return before;
    count_ += before == kAbsent;
    count_ -= value == kAbsent;
    leaders_.update(v);
    return before;
  }

  T operator[](Slot v) const { return items_[v]; }
  std::uint64_t count() const { return count_; }

  Value largest() const {
    const auto first = top(1);
    return first.empty() ? Value() : first.front().second;
  }

  std::vector<std::pair<Key, Value>> top(std::size_t count) const override {
    std::vector<std::pair<Key, Value>> rows;
    if (count == 0) return rows;
    ranked_ = true;
    keys_ = context_.keys();
    leaders_.for_each(items_.size(), [&](Slot v) {
      rows.emplace_back(keys_[v].to_key(), items_[v]);
      return rows.size() < count;
    });
    return rows;
  }

  std::vector<Value> summary() const override { return summarize_(); }
  std::optional<std::vector<Key>> take_touched() const override {
    return touched_.take_keys(context_);
  }

  bool has(Slot v) const { return v < items_.size() && items_[v] != kAbsent; }
  bool before(Slot a, Slot b) const {
    return items_[a] != items_[b] ? items_[a] > items_[b] : keys_[a] < keys_[b];
  }

 private:
  GraphContext& context_;
  BigVector<T>& items_ = this->items();
  std::function<std::vector<Value>()> summarize_;
  std::uint64_t count_ = 0;
  mutable bool ranked_ = false;
  mutable std::span<const KeyView> keys_;
  mutable Leaders<LiveValues> leaders_{*this};
  mutable Touched touched_;
};

}  // namespace varve::engines
