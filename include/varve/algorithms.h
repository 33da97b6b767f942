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
  /// If given, a vertex's rank is spread in proportion to this property of its edges.
  std::string weight = {};
};

/// Influence: the sum, over those with an edge to the vertex, of (1 + p × their influence) ÷ their
/// number of out-edges.
struct TunkRank {
  double p = 0.05;
  double tolerance = 1e-6;  ///< As PageRank's, relative to the sum of 1 + p × influence.
};

/// Hops from the source. Absent where there is no path, or the version lacks the source.
struct Bfs {
  std::optional<Key> source;  ///< Required: a run without it is refused.
};

/// Distance from the source, absent as for Bfs. An edge without the property counts 1.
struct Sssp {
  std::optional<Key> source;  ///< Required.
  std::string weight = "weight";
};

/// The smallest key in the vertex's weakly connected component.
struct Wcc {};

/// The same for its strongly connected component.
struct Scc {};

/// The triangles at a vertex. Direction, loops and parallel edges are ignored.
struct Triangles {};

/// The vertex's core number, on that same simple graph.
struct KCore {};

/// The local clustering coefficient, as LDBC Graphalytics defines it.
struct Lcc {};

/// Communities by synchronous label propagation, as LDBC Graphalytics defines it.
struct Cdlp {
  unsigned iterations = 10;
};

/// The partner in some maximal matching of the edges with exactly one end on the left.
struct Matching {
  /// Without it, the left side is the even integer keys.
  std::optional<std::string> left_label = {};
};

/// Parallel edges all count. A loop counts once out and once in, and twice where undirected.
struct Degree {
  Direction direction = Direction::out;
};

using Algorithm = std::variant<PageRank, TunkRank, Bfs, Sssp, Wcc, Scc, Triangles, KCore, Lcc, Cdlp,
                               Matching, Degree>;

/// The names of what Result::summary() gives for the algorithm.
std::vector<std::string> summary_columns(const Algorithm& algorithm);

}  // namespace varve
