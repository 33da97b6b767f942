#pragma once

#include <cstdint>

#include "varve/progress.h"

namespace varve {

/// A synthetic history. The same options give the same version ids on every machine.
struct GenerateOptions {
  enum class Shape {
    kronecker,  ///< Graph500's, with 16 edges drawn for each vertex: like a social network.
    grid,       ///< A lattice that lacks a tenth of its edges: like a road network.
  };

  Shape shape = Shape::kronecker;
  unsigned scale = 10;  ///< 2^scale vertices, with keys from 0. From 1 to 30.
  std::uint64_t versions = 1;
  /// The share of the first version's edges that each later one changes: three quarters are
  /// additions, and one quarter removals.
  double change = 0.001;
  std::uint64_t seed = 1;
  bool weights = false;  ///< Gives each edge a `weight` from 1 to 255.
  ProgressCallback progress = {};
};

}  // namespace varve
