#pragma once

#include <deque>
#include <string>
#include <vector>

#include "src/read/import_data.h"
#include "src/read/raw_cells.h"

namespace varve::importing {

struct BadRow {
  std::uint64_t line;
  std::string what;
  std::string hint;
};

/// A piece of a file, and its rows by column. Lines count from 0 at the start of the piece.
struct Chunk {
  struct Rows {
    /// Two for each edge, or one for each vertex. Their text is in `text` or in `copied_keys`.
    std::vector<storage::KeyView> keys;
    std::vector<storage::Row> rows;  ///< Those past its end are 0.
  };

  /// Stands for a date that the calendar has only with day and month the other way round.
  static constexpr Timestamp kNoTime = {0, -1};

  storage::BigVector<char> text;
  std::size_t number = 0;  ///< Which piece it is, of rows that have no text.
  std::deque<std::string> copied_keys;
  storage::RecordList cells;
  Rows edges;
  Rows vertices;
  std::vector<storage::Events::Op> ops;
  std::vector<Timestamp> times;
  std::vector<Timestamp> month_first_times;  ///< Where the order is undecided.
  std::vector<std::pair<std::size_t, std::uint64_t>> line_jumps;
  /// As ImportData::direction_places.
  std::array<std::optional<std::uint64_t>, 2> direction_lines;
  std::uint64_t line_count = 0;
  std::uint64_t comments = 0;
  std::vector<BadRow> bad_rows;  ///< Unless they are to be skipped, parsing stops at the first.
};

/// All of an edge's row but its cells.
struct EdgeRow {
  storage::KeyView source;
  storage::KeyView target;
  std::uint64_t line = 0;
  std::optional<bool> directed = {};
  storage::Events::Op op = storage::Events::Op::add;
  Timestamp time = {};
  Timestamp month_first_time = {};
};

/// Adds rows to a chunk.
class ChunkWriter {
 public:
  ChunkWriter(Chunk& chunk, const Source& source, const ImportOptions& options)
      : chunk_(chunk),
        source_(source),
        layout_(source.layout),
        doubles_undirected_(options.directed == true),
        undecided_(layout_.time_format && layout_.time_format->is_undecided()) {}

  /// The cells of the row that is added next.
  RawCellsWriter cells;

  /// A key whose text lasts as long as the chunk.
  storage::KeyView keep(std::string_view text) {
    const storage::KeyView key = storage::KeyView::parse(text);
    return key.is_integer() ? key
                            : storage::KeyView::as_text(chunk_.copied_keys.emplace_back(text));
  }

  /// Sets the row's time, or returns what is wrong with the text, and a hint.
  std::optional<BadRow> read_time(std::string_view text, EdgeRow& row) const;

  /// The same for Unix seconds. False where read_time() must judge their text.
  bool take_time(std::int64_t number, EdgeRow& row) const {
    row.time = {number};
    return layout_.time_format->takes_as_seconds(number) &&
           !(source_.is_late && source_.is_late(number));
  }

  [[gnu::always_inline]] void add_edge(const EdgeRow& row) {
    add_arc(row.source, row.target, row);
    if (!row.directed) return;
    auto& first = chunk_.direction_lines.at(*row.directed);
    if (!first) first = row.line;
    if (!*row.directed && doubles_undirected_ && row.source != row.target)
      add_arc(row.target, row.source, row);
  }

  void add_vertex(storage::KeyView key) {
    add_cells(chunk_.vertices, chunk_.vertices.keys.size());
    chunk_.vertices.keys.push_back(key);
  }

 private:
  void add_cells(Chunk::Rows& to, std::size_t position) {
    if (cells.bytes().empty()) return;
    to.rows.resize(position);
    to.rows.push_back(chunk_.cells.add(cells.bytes()));
  }

  [[gnu::always_inline]] void add_arc(storage::KeyView source, storage::KeyView target,
                                      const EdgeRow& row) {
    const std::size_t position = chunk_.edges.keys.size() / 2;
    add_cells(chunk_.edges, position);
    chunk_.edges.keys.push_back(source);
    chunk_.edges.keys.push_back(target);
    if (layout_.op) chunk_.ops.push_back(row.op);
    if (layout_.time) chunk_.times.push_back(row.time);
    if (undecided_) chunk_.month_first_times.push_back(row.month_first_time);
    if (row.line != next_line_ || position == 0) chunk_.line_jumps.emplace_back(position, row.line);
    next_line_ = row.line + 1;
  }

  Chunk& chunk_;
  const Source& source_;
  const Layout& layout_;
  bool doubles_undirected_;
  bool undecided_;
  std::uint64_t next_line_ = 0;
};

}  // namespace varve::importing
