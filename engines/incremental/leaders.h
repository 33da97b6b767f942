#pragma once

#include <cstdint>
#include <queue>
#include <vector>

namespace varve::engines {

/// A tournament among numbered items, built on first use. A changed item costs O(log n) at most,
/// and mostly one comparison. `order.has(i)` says whether an item takes part, and
/// `order.before(a, b)` ranks two that do.
template <class Order>
class Leaders {
 public:
  explicit Leaders(const Order& order) : order_(order) {}

  void clear() { levels_.clear(); }

  /// Must follow each change of an item, before the next.
  void update(std::uint32_t item) {
    if (!levels_.empty() && item / kWidth >= levels_.front().size()) clear();
    std::size_t place = item;
    for (std::size_t level = 0; level < levels_.size(); ++level) {
      std::uint32_t& winner = levels_[level][place /= kWidth];
      if (winner == item) {
        winner = play(level, place);
      } else if (order_.has(item) && beats(item, winner)) {
        winner = item;
      } else {
        return;
      }
    }
  }

  /// Visits the items below `count`, best first, until `visit` returns false.
  template <class Visit>
  void for_each(std::size_t count, const Visit& visit) {
    if (levels_.empty()) build(count + count / 8 + 1);
    struct Entry {
      std::uint32_t winner;
      std::size_t height;
      std::size_t place;
    };
    const auto after = [&](const Entry& a, const Entry& b) { return beats(b.winner, a.winner); };
    std::priority_queue<Entry, std::vector<Entry>, decltype(after)> waiting(after);
    if (levels_.back()[0] != kNone) waiting.push({levels_.back()[0], levels_.size(), 0});
    while (!waiting.empty() && visit(waiting.top().winner)) {
      auto [winner, height, place] = waiting.top();
      waiting.pop();
      // Those that it beat on its way up are the next candidates.
      while (height-- > 0) {
        for (std::size_t i = place * kWidth, end = i + kWidth; i < end; ++i) {
          const std::uint32_t rival = entrant(height, i);
          if (rival == winner) place = i;
          if (rival != winner && rival != kNone) waiting.push({rival, height, i});
        }
      }
    }
  }

 private:
  static constexpr std::size_t kWidth = 16;
  static constexpr std::uint32_t kNone = UINT32_MAX;

  bool beats(std::uint32_t a, std::uint32_t b) const {
    return a != kNone && (b == kNone || order_.before(a, b));
  }

  std::uint32_t entrant(std::size_t level, std::size_t i) const {
    if (level > 0) return i < levels_[level - 1].size() ? levels_[level - 1][i] : kNone;
    return i < kNone && order_.has(static_cast<std::uint32_t>(i)) ? static_cast<std::uint32_t>(i)
                                                                  : kNone;
  }

  std::uint32_t play(std::size_t level, std::size_t place) const {
    std::uint32_t winner = kNone;
    for (std::size_t i = place * kWidth; i < (place + 1) * kWidth; ++i) {
      if (const std::uint32_t next = entrant(level, i); beats(next, winner)) winner = next;
    }
    return winner;
  }

  void build(std::size_t count) {
    do {
      count = (count + kWidth - 1) / kWidth;
      levels_.emplace_back(count);
      for (std::size_t place = 0; place < count; ++place)
        levels_.back()[place] = play(levels_.size() - 1, place);
    } while (count > 1);
  }

  const Order& order_;
  std::vector<std::vector<std::uint32_t>> levels_;
};

}  // namespace varve::engines
