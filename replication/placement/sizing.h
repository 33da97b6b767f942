// How many parts, and how large: section 5.3 of Hourglass, and its separation of hot from cold.
#pragma once

#include <span>

#include "replication/placement/catalogue.h"
#include "varve/plan.h"

namespace varve::placement {

struct Division {
  /// Parts of one size, and the memory of the machine that they were made for.
  struct Class {
    std::uint32_t count = 0;
    std::uint64_t bytes = 0;
    std::uint64_t machine_bytes = 0;
  };

  Class hot;  ///< They come first, and there may be none.
  Class cold;

  std::vector<std::uint64_t> part_bytes() const;
  PartitionOptions partitions() const;
};

/// `types` are by memory. Throws ErrorKind::bad_input where a part would fit none.
Division divide(std::uint64_t bytes, std::span<const MachineType> types, Goal goal,
                std::uint32_t max_parts);

}  // namespace varve::placement
