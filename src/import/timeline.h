#pragma once

#include <optional>
#include <vector>

#include "src/read/calendar.h"
#include "storage/history/import_state.h"

namespace varve::importing {

/// A moment at which the graph may change, from 1. Step 0 is the past, which the head holds.
using Step = std::uint32_t;
inline constexpr Step kNever = UINT32_MAX;

/// Events in the order that they take effect, with the steps between which each counts.
struct Timeline {
  storage::Events events;
  /// Ascending. Empty where all events enter at step 1.
  storage::BigVector<Step> enters;
  /// Empty where there is no window.
  storage::BigVector<Step> leaves;
  /// For each step, the end of its interval, in seconds.
  std::vector<std::int64_t> times = {0};
  bool windowed = false;

  Step steps() const { return static_cast<Step>(times.size()); }
  Step enter(std::size_t event) const { return enters.empty() ? 1 : enters[event]; }
  Step leave(std::size_t event) const { return leaves.empty() ? kNever : leaves[event]; }
};

struct Schedule {
  Calendar calendar;
  Span every;
  std::optional<Span> window;
  /// The head holds the graph as of this time, so no interval may end before it.
  std::int64_t earliest;
  /// The window's events that were out of it at this time are out of the head.
  std::int64_t through;
};

/// Puts `fresh[order...]` after those events of `past` that are still in the window. An event whose
/// interval ends too early joins the first one that does not.
Timeline make_timeline(const storage::Events& past, const storage::Events& fresh,
                       std::span<const std::uint32_t> order, const Schedule& schedule);

}  // namespace varve::importing
