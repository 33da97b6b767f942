#pragma once

#include "replication/placement/catalogue.h"
#include "varve/plan.h"

namespace varve::placement {

struct Lease {
  Time from;
  Time to;
  bool was_evicted = false;
};

/// Each hour of a lease costs the price at its start: the pool's, or without one `on_demand`.
///
/// An auction bills every hour that was begun, but for one in which it evicts. The fixed market
/// bills seconds, and at least 60, but nothing where it evicts in the first hour.
inline double bill(Market market, const Pool* pool, Money on_demand, Lease lease) {
  const bool by_hour = market == Market::auction;
  if (!by_hour && lease.was_evicted && lease.to - lease.from < kHour) return 0;
  const Time end = by_hour ? lease.to : std::max(lease.to, lease.from + 60);
  double total = 0;
  for (Time hour = lease.from; hour < end; hour += kHour) {
    const Time used = std::min(kHour, end - hour);
    const Time billed = !by_hour ? used : used < kHour && lease.was_evicted ? 0 : kHour;
    total +=
        static_cast<double>((pool != nullptr ? pool->price_at(hour) : on_demand) * billed) / kHour;
  }
  return total;
}

}  // namespace varve::placement
