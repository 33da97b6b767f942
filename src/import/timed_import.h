#pragma once

#include "src/read/import_data.h"
#include "storage/writer.h"

namespace varve::importing {

/// Appends a version for each interval in which the graph changes, going on from the import state
/// of the writer's tip.
void import_timed(storage::Writer& writer, detail::ImportData& data);

/// An event whose interval ends before this is late for a branch with this head.
std::int64_t earliest_interval_end(const storage::Store& store, const storage::VersionRecord& head);

}  // namespace varve::importing
