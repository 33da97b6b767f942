#pragma once

#include <optional>
#include <string>

#include "src/import/replay.h"
#include "src/read/import_data.h"
#include "storage/writer.h"

namespace varve::importing {

/// Changes whose table holds only the records that these facts use.
storage::Changes to_changes(StepFacts facts, const storage::RecordList& records);

/// Appends an import's versions under its message and author, and counts them.
class VersionMaker {
 public:
  VersionMaker(storage::Writer& writer, detail::ImportData& data) : writer_(writer), data_(data) {}

  /// The default message names `sources`. Requires normalised changes.
  void append(storage::Changes changes, std::span<const Source> sources,
              std::optional<Timestamp> time, std::optional<storage::Blob> state = {});

  /// The same for some of the steps, numbered from 1. `date_of` gives the time and the import state
  /// of the i-th, in order.
  void append_all(Replay& replay, std::span<const Step> steps,
                  storage::FunctionRef<std::pair<Timestamp, storage::Blob>(std::size_t)> date_of);

  /// The head's graph, fit for that many lookups, or null where it is empty.
  const storage::LayeredGraph* base(std::size_t lookups);

 private:
  storage::CommitInfo info_for(std::span<const Source> sources) const;

  storage::Writer& writer_;
  detail::ImportData& data_;
  std::optional<storage::LayeredGraph> base_;
};

}  // namespace varve::importing
