#pragma once

#include <map>
#include <string>
#include <vector>

#include "src/import/layout.h"
#include "src/io/cell_types.h"
#include "storage/dictionary/key_table.h"
#include "storage/history/import_state.h"
#include "varve/import.h"

namespace varve::importing {

struct PropertyColumn {
  FileKind kind;
  std::string name;
  io::ColumnType type = {};
};

/// One file that was read.
struct Source {
  std::filesystem::path path;
  std::string name;
  Layout layout;
  std::vector<std::uint32_t> property_of_column = {};  ///< Parallel to the layout's properties.
  std::size_t first_row = 0;
  std::size_t row_count = 0;
  /// From a row to its line, for each row that is not on the line after the row before it.
  std::vector<std::pair<std::size_t, std::uint64_t>> line_jumps = {};

  std::uint64_t line_of(std::size_t row) const;
};

}  // namespace varve::importing

namespace varve::detail {

/// The rows of some files, in file order. Ids are those of `keys`, and rows those of `cells`.
struct ImportData {
  ImportOptions options;
  ImportSummary summary;
  std::vector<importing::Source> edge_sources;
  std::vector<importing::Source> vertex_sources;

  storage::KeyTable keys;
  std::vector<importing::PropertyColumn> properties;
  storage::RecordList cells;  ///< Each is RawCells.
  storage::Events events;
  storage::BigVector<std::int32_t> nanoseconds;  ///< Beside the events' seconds.
  storage::Facts vertices;
};

}  // namespace varve::detail
