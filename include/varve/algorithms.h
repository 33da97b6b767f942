// The built-in algorithms. docs/algorithms.md defines each exactly.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "varve/elements.h"

namespace varve {

/// Ranks that sum to 1. The rank of a vertex without out-edges is spread over all.
struct PageRank {
  double damping = 0.85;
  /// Stops after a round that changes the ranks by less than this, in all.
  double tolerance = 1e-6;
  /// Runs exactly this many synchronous rounds instead.
  std::optional<unsigned> iterations = {};
};

/// Hops from the source. Absent where there is no path, or the version lacks the source.
struct Bfs {
  Key source;
};

/// Distance from the source, absent as for Bfs. An edge without the property counts 1.
struct Sssp {
  Key source;
  std::string weight = "weight";
};

/// The smallest key in the vertex's weakly connected component.
struct Wcc {};

/// Parallel edges all count. A loop counts once out and once in, and twice where undirected.
struct Degree {
  Direction direction = Direction::out;
};

using Algorithm = std::variant<PageRank, Bfs, Sssp, Wcc, Degree>;

/// The names of what Result::summary() gives for the algorithm.
std::vector<std::string> summary_columns(const Algorithm& algorithm);

}  // namespace varve
