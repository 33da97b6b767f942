#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include <algorithm>
#include "src/read/layout.h"
#include "storage/dictionary/key_table.h"
#include "storage/history/import_state.h"

namespace varve {

namespace importing {

struct PropertyColumn {
  FileKind kind;
  std::string name;
  io::ColumnType type;
};

/// One file that was read.
struct Source {
  std::filesystem::path path;
  std::string name;
  Layout layout;
  std::string encoding = {};
  std::vector<std::uint32_t> property_of_column = {};  ///< Parallel to the layout's properties.
  /// Parallel to those too: the type that a cell must fit.
  std::vector<io::ColumnType> required_types = {};
  /// If given, it refuses an event by its time.
  std::function<bool(std::int64_t)> is_late = {};

  /// Its edges, and its vertices: among ImportData::own_vertices, unless it is a file of vertices.
  std::size_t first_row = 0;
  std::size_t row_count = 0;
  std::size_t first_vertex = 0;
  std::size_t vertex_count = 0;
  /// From an edge's row to its line, for each that is not on the line after the row before it.
  std::vector<std::pair<std::size_t, std::uint64_t>> line_jumps = {};

  std::uint64_t line_of(std::size_t row) const;
  /// As in "edges.csv, line 7".
  std::string place(std::uint64_t line) const;
};

/// A row that cannot be taken.
struct RowError : Error {
  RowError(const Error& error, std::uint64_t at) : Error(error), line(at) {}
  std::uint64_t line;
};

}  // namespace importing

namespace detail {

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
  storage::Facts own_vertices;  ///< Those of files that hold edges too.

  /// The first place that says an edge is undirected, and the first that says one is directed.
  std::array<std::string, 2> direction_places;
  /// Equal rows are parallel edges too, as in GraphML.
  bool keeps_equal_rows = false;

  /// Where each file was left, for a stream to go on from.
  std::vector<storage::FilePosition> positions;
  /// The rows are one batch of a stream: all are new, and they make a version whatever they change.
  bool is_streamed = false;

  /// Of an edge's row, as Source::place() gives it.
  std::string place_of(std::size_t row) const {
    const auto source = std::ranges::find_if(edge_sources, [&](const importing::Source& each) {
      return row < each.first_row + each.row_count;
    });
    return source->place(source->line_of(row));
  }
};

}  // namespace detail

}  // namespace varve
