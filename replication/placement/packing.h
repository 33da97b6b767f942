// The integer program of Hourglass, section 4.6.2. Equal parts are one row, and each way to fill a
// machine is one column, so its size does not follow the number of parts.
#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <vector>

namespace varve::placement {

struct Bin {
  std::uint64_t bytes;
  double cost;
  bool is_fallback = false;
};

struct Packing {
  struct Filled {
    std::size_t bin;
    std::vector<std::uint32_t> items;
  };

  std::vector<Filled> bins;
  bool is_optimal = true;
};

/// Takes any number of each bin, at the least cost, and then the fewest. Each item must fit some
/// fallback, which serve where the time is up before there is a solution.
Packing pack(std::span<const std::uint64_t> items, std::span<const Bin> bins,
             std::chrono::milliseconds time_limit);

}  // namespace varve::placement
