#pragma once

#include "src/io/table_writer.h"
#include "varve/snapshot.h"

namespace varve::io {

/// Writes `src,dst`, then `type`, `key` and each property where some edge uses it.
void write_edges(const Snapshot& snapshot, std::ostream& out, const TableStyle& style);

/// Writes `key`, then `labels` and each property where some vertex uses it.
void write_vertices(const Snapshot& snapshot, std::ostream& out, const TableStyle& style);

}  // namespace varve::io
