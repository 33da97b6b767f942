#pragma once

#include "engines/kairos/group_run.h"

namespace varve::engines {

/// The vertices that need lanes, in blocks of about equal work: first those of the shared graph's
/// giant component, then the rest. One that is in every version and has an edge in none is idle.
struct LaneBlocks {
  explicit LaneBlocks(GroupRun& run);

  std::size_t count() const { return starts.size() - 1; }
  std::span<const Slot> block(std::size_t i) const {
    return std::span(slots).subspan(starts[i], starts[i + 1] - starts[i]);
  }

  BigVector<Slot> slots;
  std::vector<std::size_t> starts;
  std::size_t giant_blocks = 0;
  std::size_t idle = 0;
};

}  // namespace varve::engines
