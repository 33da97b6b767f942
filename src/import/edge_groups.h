#pragma once

#include <span>

#include "storage/dictionary/dictionary.h"
#include "storage/graph/changes.h"
#include "storage/util/function_ref.h"

namespace varve::importing {

/// The positions of some rows, grouped by the edge that each names.
class EdgeGroups {
 public:
  /// Both must outlive it.
  EdgeGroups(storage::Facts& rows, storage::RecordList& records);

  /// Goes through the edges in the order of facts. Each one's positions ascend.
  void for_each(storage::FunctionRef<void(storage::Ends, std::span<const std::uint32_t>)> visit);

  /// Gives rows an edge key made from their values, so that they become parallel edges: every row
  /// without a key, or with `only_if_different` those of an edge whose rows differ. Returns how
  /// many edges that makes.
  std::uint64_t make_parallel(bool only_if_different, const storage::Names& names);

 private:
  std::uint64_t give_keys(std::span<const std::uint32_t> positions, bool one_per_value,
                          const storage::Names& names);
  std::string_view record(std::uint32_t position) const { return records_[rows_.row(position)]; }

  storage::Facts& rows_;
  storage::RecordList& records_;
  storage::BigVector<storage::Ends> ends_;
  storage::BigVector<std::uint32_t> order_;
};

}  // namespace varve::importing
