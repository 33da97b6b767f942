#pragma once

#include <span>

#include "storage/graph/record.h"
#include "storage/history/import_state.h"
#include "varve/import.h"

namespace varve::importing {

/// Works out an edge's record from its events.
class RecordCombiner {
 public:
  /// New records go into `records`, where the events' are.
  RecordCombiner(const storage::Events& events, storage::RecordList& records, Repeats repeats,
                 storage::Names& names);

  /// The row of an edge that had `before`, after these events. kNoRow stands for no edge.
  storage::Row combine(storage::Row before, std::span<const std::uint32_t> positions);

 private:
  Value total_weight(storage::Row before, std::span<const std::uint32_t> positions) const;
  Value weight_of(storage::Row row) const;

  const storage::Events& events_;
  storage::RecordList& records_;
  Repeats repeats_;
  bool totals_;
  storage::Symbol weight_ = 0;
};

/// The row of `top`'s labels and properties over those of `bottom`, which may be kNoRow.
storage::Row merge_rows(storage::RecordList& records, storage::Row bottom, storage::Row top);

}  // namespace varve::importing
