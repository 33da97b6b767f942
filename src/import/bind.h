#pragma once

#include "src/read/import_data.h"
#include "storage/graph/layered_graph.h"

namespace varve::importing {

/// Rewrites the events and vertices in a database's terms: its ids for keys, and rows of the
/// returned records for raw cells. Each vertex then comes once, with all its rows merged.
storage::RecordList bind_to_database(detail::ImportData& data, storage::Names& names,
                                     bool directed);

/// Makes a parallel edge of each timed event without an edge key, with its time as `time`.
/// `taken` is as for EdgeGroups::make_parallel().
void keep_all_repeats(detail::ImportData& data, storage::RecordList& records, storage::Names& names,
                      const storage::LayeredGraph* taken);

/// Merges the rows of each vertex, the later over the earlier, and sorts the vertices.
storage::Facts merge_vertex_rows(const storage::Facts& vertices, storage::RecordList& records);

}  // namespace varve::importing
