#pragma once

#include <cstdint>
#include <memory>

#include "storage/graph/changes.h"
#include "varve/generate.h"

namespace varve::generating {

/// SplitMix64. The standard library's distributions differ between its makers, and these must not.
class Random {
 public:
  /// Streams with different numbers are independent.
  Random(std::uint64_t seed, std::uint64_t stream)
      : state_(storage::mix64(storage::mix64(seed) + stream)) {}

  std::uint64_t next() { return storage::mix64(state_ += 0x9e3779b97f4a7c15); }
  std::uint64_t below(std::uint64_t bound) {
    return static_cast<std::uint64_t>(storage::Hash128{next()} * bound >> 64);
  }

 private:
  std::uint64_t state_;
};

/// A family of graphs whose ids are their keys.
class Shape {
 public:
  static std::unique_ptr<Shape> of(const GenerateOptions& options, bool directed);
  virtual ~Shape() = default;

  /// The first version's edges: ascending, distinct and without loops.
  virtual storage::BigVector<storage::Ends> first_edges() const = 0;
  /// An edge like those. It may be a loop, which is not to be used.
  virtual storage::Ends draw(Random& random) const = 0;
};

}  // namespace varve::generating
