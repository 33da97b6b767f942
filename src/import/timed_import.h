#pragma once

#include "src/import/import_data.h"
#include "storage/writer.h"

namespace varve::importing {

/// Appends a version for each interval in which the graph changes, going on from the import state
/// of the writer's tip.
void import_timed(storage::Writer& writer, detail::ImportData& data);

}  // namespace varve::importing
