#include "src/import/timeline.h"

#include <algorithm>

namespace varve::importing {
namespace {

using storage::BigVector;
using storage::Events;

constexpr std::int64_t kAlready = INT64_MIN;

/// Calendar::interval_end() for times that mostly ascend, and so mostly share the last answer.
class IntervalEnds {
 public:
  explicit IntervalEnds(const Schedule& schedule) : schedule_(schedule) {}

  std::int64_t operator()(std::int64_t time) {
    if (time < asked_ || time >= end_)
      end_ = schedule_.calendar.interval_end(asked_ = time, schedule_.every);
    return end_;
  }

 private:
  const Schedule& schedule_;
  std::int64_t asked_ = 0;
  std::int64_t end_ = 0;
};

BigVector<Step> to_steps(const BigVector<std::int64_t>& moments,
                         const std::vector<std::int64_t>& times) {
  BigVector<Step> steps(moments.size());
  for (std::size_t i = 0; i < moments.size(); ++i) {
    if (i > 0 && moments[i] == moments[i - 1]) {
      steps[i] = steps[i - 1];
    } else {
      const auto reached =
          static_cast<Step>(std::ranges::upper_bound(times, moments[i]) - times.begin());
      steps[i] = moments[i] > times.back() ? kNever : reached;
    }
  }
  return steps;
}

}  // namespace

Timeline make_timeline(const Events& past, const Events& fresh,
                       std::span<const std::uint32_t> order, const Schedule& schedule) {
  IntervalEnds entry_end(schedule);
  IntervalEnds exit_end(schedule);
  const auto on_time = std::ranges::find_if(
      order, [&](std::uint32_t i) { return entry_end(fresh.seconds[i]) >= schedule.earliest; });
  const std::int64_t first =
      on_time == order.end() ? schedule.earliest : entry_end(fresh.seconds[*on_time]);
  const std::int64_t last = on_time == order.end() ? first : entry_end(fresh.seconds[order.back()]);

  Timeline timeline{.events = {},
                    .enters = {},
                    .leaves = {},
                    .times = {last},
                    .windowed = schedule.window.has_value()};
  BigVector<std::int64_t> entries;
  BigVector<std::int64_t> exits;
  const auto add = [&](const Events& from, std::size_t i, std::int64_t entry) {
    if (schedule.window) {
      const std::int64_t last_second = schedule.calendar.add(from.seconds[i], *schedule.window);
      if (last_second < std::max(entry, schedule.through)) return;
      exits.push_back(std::max(exit_end(last_second), schedule.earliest));
    }
    entries.push_back(entry);
    timeline.events.add(from, i, from.edges.row(i));
  };
  for (std::size_t i = 0; i < past.size(); ++i) add(past, i, kAlready);
  for (const std::uint32_t i : order) add(fresh, i, std::max(first, entry_end(fresh.seconds[i])));

  auto& times = timeline.times;
  for (const auto* moments : {&entries, &exits}) {
    for (const std::int64_t moment : *moments) {
      if (moment != kAlready && moment < last && moment != times.back()) times.push_back(moment);
    }
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  timeline.enters = to_steps(entries, times);
  timeline.leaves = to_steps(exits, times);
  return timeline;
}

}  // namespace varve::importing
