#pragma once

#include <cstdint>
#include <vector>

namespace varve::placement {

/// An integer program: how many of each column to take, so that each row gets its demand at the
/// least cost.
struct Covering {
  struct Column {
    double cost;
    std::vector<std::uint32_t> supply;  ///< By row.
  };

  std::vector<std::uint32_t> demand;
  std::vector<Column> columns;
  double seconds = 0;

  std::vector<std::uint32_t> taken =
      {};  ///< The solution by column, or empty where none was found in time.
  bool is_optimal = false;
};

/// The module's one function.
using SolveCovering = void(Covering&);

}  // namespace varve::placement
