#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/import/time_format.h"
#include "varve/import.h"

namespace varve::importing {

enum class FileKind { edges, vertices };

/// What each column of a file means.
struct Layout {
  using Column = std::optional<std::size_t>;

  FileKind kind = FileKind::edges;
  char separator = ',';
  bool has_header = false;
  /// The rows start after this many bytes and lines.
  std::size_t header_bytes = 0;
  std::uint64_t header_lines = 0;
  /// Rows start with a number, so one that starts with # or % is a comment whatever follows.
  bool marks_are_comments = false;

  std::vector<std::string> names;  ///< One for each column.
  Column source;                   ///< Or a vertex's key.
  Column target;
  Column type;  ///< Or a vertex's labels.
  Column edge_key;
  Column op;
  Column time;
  std::vector<std::size_t> properties;
  std::optional<TimeFormat> time_format;

  std::vector<std::vector<std::string>> first_rows;
  std::vector<std::string> notes;
};

/// Works out from a file's opening lines what the options leave open. Errors name `file`.
Layout find_layout(std::string_view opening, const std::string& file, FileKind kind,
                   const ImportOptions& options);

}  // namespace varve::importing
