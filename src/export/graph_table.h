#pragma once

#include <ostream>
#include <vector>

#include <functional>
#include "src/io/cell_types.h"
#include "src/io/table_writer.h"
#include "varve/snapshot.h"

namespace varve::io {

/// A column that was written, in the words of a folder's graph.json.
struct TableColumn {
  std::string header;
  std::string role;
  std::string property = {};
  std::optional<DeclaredType> type = {};
};

/// Writes `src,dst`, then `type`, `key` and each property where some edge uses it. In a `tagged`
/// style of CSV, a column of lists or of mixed types is in JSON.
std::vector<TableColumn> write_edges(const Snapshot& snapshot, std::ostream& out,
                                     const TableStyle& style);
/// Writes `key`, then `labels` and each property where some vertex uses it.
std::vector<TableColumn> write_vertices(const Snapshot& snapshot, std::ostream& out,
                                        const TableStyle& style);

/// What `import DIR` needs to know of the two files.
void write_manifest(bool directed, bool raw, const std::vector<TableColumn>& edges,
                    const std::vector<TableColumn>& vertices, std::ostream& out);

/// Makes a writer for these columns.
using OpenTable = std::function<std::unique_ptr<TableWriter>(std::vector<std::string>)>;
/// The same two, to any writer.
std::vector<TableColumn> tabulate_edges(const Snapshot& snapshot, const OpenTable& open,
                                        const TableStyle& style);
std::vector<TableColumn> tabulate_vertices(const Snapshot& snapshot, const OpenTable& open,
                                           const TableStyle& style);

}  // namespace varve::io
