#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/io/cell_types.h"
#include "src/read/time_format.h"
#include "varve/import.h"

namespace varve::importing {

enum class FileKind { edges, vertices };

/// A column whose meaning is known without a guess.
struct KnownColumn {
  enum class Role { source, target, type, edge_key, property };

  std::string header;
  Role role = Role::property;
  std::string name = {};
  std::optional<io::DeclaredType> type = {};
};

/// A file to read, and what is known of it beforehand.
struct FileJob {
  std::filesystem::path path;
  FileKind kind = FileKind::edges;
  /// It was named among the edges, and its header may yet show that it holds vertices.
  bool may_be_vertices = false;
  std::vector<std::string> column_names = {};
  /// The type of all its edges, or a label of all its vertices.
  std::string label = {};
  /// For a file of an exported folder.
  std::vector<KnownColumn> known = {};
  bool raw = false;
  std::optional<bool> directed = {};
};

/// What each column of a file means.
struct Layout {
  using Column = std::optional<std::size_t>;

  ImportFormat format = ImportFormat::delimited;
  FileKind kind = FileKind::edges;
  char separator = ',';
  bool has_header = false;
  bool raw = false;
  /// Its columns come from memory, with their types, and its lines are rows from 0.
  bool is_frame = false;
  bool ends_in_blank_name = false;
  /// The rows start after this many bytes and lines.
  std::size_t header_bytes = 0;
  std::uint64_t header_lines = 0;
  /// Rows start with a number, so one that starts with # or % is a comment whatever follows.
  bool marks_are_comments = false;

  std::vector<std::string> names;  ///< One for each column.
  std::vector<std::optional<io::DeclaredType>> declared;
  Column source;  ///< Or a vertex's key.
  Column target;
  Column type;  ///< Or a vertex's labels.
  Column edge_key;
  Column op;
  Column time;
  Column direction;  ///< Gephi's, which says Directed or Undirected.
  std::vector<std::size_t> properties;

  /// What stands before each key, as in "Person:".
  std::string source_prefix;
  std::string target_prefix;
  /// The kinds of ids that a header such as "Forum.id|Person.id" names.
  std::vector<std::string> id_kinds;
  std::string label;             ///< As FileJob's.
  std::optional<bool> directed;  ///< What the file says of all its edges.
  std::optional<TimeFormat> time_format;

  std::vector<std::vector<std::string>> first_rows;
  std::vector<std::string> notes;

  /// What ends a row: a line's end outside quotes, or without a separator any line's end.
  std::optional<char> row_separator() const {
    return format == ImportFormat::delimited ? std::optional(separator) : std::nullopt;
  }
};

/// Works out from the opening lines of delimited text what the options leave open. Errors name
/// `file`.
Layout find_layout(std::string_view opening, const std::string& file, const FileJob& job,
                   const ImportOptions& options);

}  // namespace varve::importing
