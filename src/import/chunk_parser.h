#pragma once

#include <deque>
#include <string>
#include <vector>

#include "src/import/import_data.h"

namespace varve::importing {

struct BadRow {
  std::uint64_t line;
  std::string what;
  std::string hint;
};

/// A piece of a file, and its rows by column. Lines count from 0 at the start of the piece.
struct Chunk {
  storage::BigVector<char> text;

  /// Two for each edge, or one for each vertex. Their text is in `text` or in `copied_keys`.
  std::vector<storage::KeyView> keys;
  std::deque<std::string> copied_keys;
  storage::RecordList cells;
  std::vector<storage::Row> rows;
  std::vector<storage::Events::Op> ops;
  std::vector<Timestamp> times;
  std::vector<std::pair<std::size_t, std::uint64_t>> line_jumps;

  std::uint64_t line_count = 0;
  std::uint64_t comments = 0;
  std::vector<BadRow> bad_rows;  ///< Unless they are to be skipped, parsing stops at the first.
};

/// Fills the chunk from its text. Thread-safe.
void parse_chunk(Chunk& chunk, const Source& source, const ImportOptions& options);

}  // namespace varve::importing
