#pragma once

#include <span>

#include "storage/dictionary/dictionary.h"
#include "storage/graph/changes.h"
#include "storage/graph/layered_graph.h"
#include "storage/util/function_ref.h"

namespace varve::importing {

/// The positions of some rows, grouped by the edge that each names.
class EdgeGroups {
 public:
  /// Both must outlive it.
  EdgeGroups(storage::Facts& rows, storage::RecordList& records);

  /// Goes through the edges in the order of facts. Each one's positions ascend.
  void for_each(storage::FunctionRef<void(storage::Ends, std::span<const std::uint32_t>)> visit);

  /// Which rows without a key become parallel edges.
  enum class Parallel {
    all,
    repeated,   ///< Those of an edge that has several.
    different,  ///< Those of an edge whose rows differ, with equal ones as one edge.
  };

  /// Gives those rows an edge key made from their values, and returns how many edges that makes.
  /// Equal rows count on from those that `taken` has, if it is given.
  std::uint64_t make_parallel(Parallel which, const storage::Names& names,
                              const storage::LayeredGraph* taken = nullptr);

 private:
  std::uint64_t give_keys(storage::Ends ends, std::span<const std::uint32_t> positions,
                          bool one_per_value, const storage::Names& names,
                          const storage::LayeredGraph* taken);
  std::string_view record(std::uint32_t position) const { return records_[rows_.row(position)]; }

  storage::Facts& rows_;
  storage::RecordList& records_;
  storage::BigVector<storage::Ends> ends_;
  storage::BigVector<std::uint32_t> order_;
};

}  // namespace varve::importing
