#include "src/import/timeline.h"

#include <algorithm>
#include <utility>
#include "storage/util/parallel.h"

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

/// A column that is empty stays so.
template <class T>
BigVector<T> gather(const BigVector<T>& column, std::span<const std::uint32_t> order) {
  BigVector<T> gathered(column.empty() ? 0 : order.size());
  storage::parallel_each(gathered.size(), [&](std::size_t i) { gathered[i] = column[order[i]]; });
  return gathered;
}

/// Adds the moments at which a step is due, but for the last, which `times` has.
template <class MomentOf>
void add_moments(std::size_t count, MomentOf moment_of, std::vector<std::int64_t>& times) {
  for (std::size_t i = 0; i < count; ++i) {
    const std::int64_t moment = moment_of(i);
    if (moment != kAlready && moment < times.front() && moment != times.back())
      times.push_back(moment);
  }
}

template <class MomentOf>
BigVector<Step> to_steps(std::size_t count, MomentOf moment_of,
                         const std::vector<std::int64_t>& times) {
  BigVector<Step> steps(count);
  std::int64_t before = kAlready;
  Step step = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::int64_t moment = moment_of(i);
    if (std::exchange(before, moment) != moment)
      step = moment > times.back()
                 ? kNever
                 : static_cast<Step>(std::ranges::upper_bound(times, moment) - times.begin());
    steps[i] = step;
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
  Events& events = timeline.events;
  const auto entry_at = [&](std::int64_t time) { return std::max(first, entry_end(time)); };
  BigVector<std::int64_t> exits;
  std::size_t entered = 0;
  if (schedule.window) {
    const auto add = [&](const Events& from, std::size_t i, std::int64_t entry) {
      const std::int64_t last_second = schedule.calendar.add(from.seconds[i], *schedule.window);
      if (last_second < std::max(entry, schedule.through)) return;
      exits.push_back(std::max(exit_end(last_second), schedule.earliest));
      events.add(from, i, from.edges.row(i));
    };
    for (std::size_t i = 0; i < past.size(); ++i) add(past, i, kAlready);
    entered = events.size();
    for (const std::uint32_t i : order) add(fresh, i, entry_at(fresh.seconds[i]));
  } else {
    events = {{gather(fresh.edges.ends, order), gather(fresh.edges.rows, order)},
              gather(fresh.ops, order),
              gather(fresh.seconds, order)};
  }

  const auto entry_of = [&](std::size_t i) {
    return i < entered ? kAlready : entry_at(events.seconds[i]);
  };
  const auto exit_of = [&](std::size_t i) { return exits[i]; };
  auto& times = timeline.times;
  add_moments(events.size(), entry_of, times);
  add_moments(exits.size(), exit_of, times);
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  timeline.enters = to_steps(events.size(), entry_of, times);
  timeline.leaves = to_steps(exits.size(), exit_of, times);
  return timeline;
}

}  // namespace varve::importing
