#pragma once

#include <span>

#include "replication/placement/catalogue.h"

namespace varve::placement {

/// A time in which the machines compute nothing.
struct Outage {
  Time from;
  Time to;
  bool is_foreseen;
};

/// The mean time from an update to its stored result, for updates that come evenly from 0 until
/// `end`.
///
/// A batch closes every `interval` and takes `work`. One that would run into a foreseen outage
/// starts early if it can, so that the outage falls in the pause. One that is cut off starts again
/// afterwards. `outages` are in the order of their starts.
inline double mean_staleness(std::span<const Outage> outages, Time end, Time interval, Time work) {
  double total = 0;
  Time taken = 0;
  for (Time free_at = 0; taken < end;) {
    Time start = std::max(free_at, std::min(taken + interval, end));
    for (; !outages.empty() && outages.front().from < start + work; outages = outages.subspan(1)) {
      const auto [from, to, is_foreseen] = outages.front();
      if (is_foreseen && to > start && from - work >= free_at && from - work > taken) {
        start = from - work;
        break;
      }
      free_at = std::max(free_at, to);
      start = std::max(start, to);
    }
    const Time last = std::min(start, end);
    free_at = start + work;
    total += static_cast<double>(last - taken) *
             (static_cast<double>(free_at) - static_cast<double>(taken + last) / 2);
    taken = last;
  }
  return total / static_cast<double>(end);
}

}  // namespace varve::placement
