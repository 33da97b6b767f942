#pragma once

#include "replication/placement/bidder.h"

namespace varve::placement {

/// One bidder's run from `from` to `to`. The outcome has no name and no saving.
Simulation::Outcome replay(const Bidder& bidder, const std::vector<std::uint64_t>& part_bytes,
                           Time from, Time to, const SimulationOptions& options);

/// Every strategy, on the time that all types have prices for.
Simulation compare_strategies(const Bidder& bidder, const std::vector<std::uint64_t>& part_bytes,
                              const SimulationOptions& options);

}  // namespace varve::placement
