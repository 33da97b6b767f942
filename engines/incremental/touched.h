#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "engines/algorithms/graph_context.h"

namespace varve::engines {

/// The slots that were touched since the list was last taken. Before that is first done all count
/// as touched, so it costs nothing where nobody asks.
class Touched {
 public:
  void add(Slot v) {
    if (!listing_) return;
    if (v >= listed_.size()) listed_.resize(std::size_t{v} + 1);
    if (listed_[v]) return;
    listed_[v] = true;
    slots_.push_back(v);
  }

  std::optional<std::vector<Slot>> take() {
    if (!std::exchange(listing_, true)) return std::nullopt;
    for (const Slot v : slots_) listed_[v] = false;
    return std::exchange(slots_, {});
  }

  std::optional<std::vector<Key>> take_keys(const GraphContext& context) {
    const auto slots = take();
    if (!slots) return std::nullopt;
    std::vector<Key> keys;
    keys.reserve(slots->size());
    for (const Slot v : *slots) keys.push_back(context.key(v).to_key());
    return keys;
  }

 private:
  bool listing_ = false;
  std::vector<bool> listed_;
  std::vector<Slot> slots_;
};

}  // namespace varve::engines
