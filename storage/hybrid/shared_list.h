#pragma once

#include <span>
#include <vector>

#include "storage/graph/record_table.h"
#include "varve/detail/adjacency.h"

namespace varve::storage {

struct Arc {
  detail::Slot target;
  Row row;
};

struct PlacedArc {
  std::uint32_t position;
  Arc arc;
};

/// The one sorted list of a Shared vertex.
class SharedList {
 public:
  explicit SharedList(std::span<const Arc> arcs);

  detail::Arcs arcs() const;

  /// Takes `out` from their positions, then puts `in` so that they end up at theirs. Both are
  /// ascending. Swapping the two undoes it.
  void patch(std::span<const PlacedArc> out, std::span<const PlacedArc> in);

 private:
  std::vector<detail::Slot> targets_;
  std::vector<Row> rows_;  ///< Empty until an arc has a record.
};

}  // namespace varve::storage
