#pragma once

#include "storage/graph/changes.h"

namespace varve::storage {

/// The most edges at one vertex, in one direction.
inline constexpr std::uint64_t kMaxDegree = 2'000'000'000;
[[noreturn]] void throw_degree_too_high();

/// A root's way from ids to slots. Only these two arrays and the ids depend on how keys are
/// numbered.
struct SlotIndex {
  /// Requires distinct ids.
  explicit SlotIndex(const BigVector<KeyId>& ids);

  BigVector<std::uint32_t> by_id;
  BigVector<std::uint32_t> by_hash;
};

/// Builds the blob of a Root on all threads. The facts may be in any order; `graph` must hold both
/// ends of each edge.
Blob build_root(FactSet graph, const RecordList& records, bool directed);

}  // namespace varve::storage
