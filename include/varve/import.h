// Loading files. docs/import.md explains each option.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "varve/progress.h"
#include "varve/timestamp.h"
#include "varve/write_options.h"

namespace varve {

namespace detail {
struct ImportData;
}

/// What a row does to an edge that is there already.
enum class Repeats {
  automatic,  ///< `last` with a time or op column; else rows that differ become parallel edges.
  last,       ///< Its properties win.
  sum,        ///< Weights add up.
  count,      ///< `weight` counts the rows.
  keep,       ///< It is a parallel edge.
};

enum class TimeUnit { automatic, seconds, milliseconds, microseconds, nanoseconds };

enum class ImportFormat {
  automatic,
  delimited,
  jsonl,
  graphml,
  matrix_market,
  dimacs,
  adjacency,
  networkx
};

struct ImportOptions {
  /// Files of edges or of whole graphs, packed or not, or exported folders. "-" is standard input.
  std::vector<std::filesystem::path> files = {};
  /// Files of vertices, with their labels and properties.
  std::vector<std::filesystem::path> vertex_files = {};

  /// Columns, each by name or by number from 1. Empty means the default, or none.
  std::string source_column = {};
  std::string target_column = {};
  std::string type_column = {};
  std::string edge_key_column = {};
  std::string op_column = {};
  std::string time_column = {};
  std::string vertex_key_column = {};
  /// Names for the columns of edge files, and of vertex files, in place of any header.
  std::vector<std::string> column_names = {};
  std::vector<std::string> vertex_column_names = {};

  /// These are worked out from the file unless given.
  ImportFormat format = ImportFormat::automatic;
  std::string encoding = {};  ///< As iconv names it.
  /// Types by property: text, integer, double, boolean, timestamp or json, with [] for a list.
  std::map<std::string, std::string> types = {};
  std::optional<char> decimal_mark = {};
  /// True stores an undirected edge as one each way, and false drops directions. It must be as the
  /// database is.
  std::optional<bool> directed = {};
  /// A space stands for any run of spaces and tabs.
  std::optional<char> separator = {};
  std::optional<bool> header = {};
  /// Keeps the apostrophe that an export puts before text that a spreadsheet would run.
  bool raw = false;
  /// Drops malformed rows, and lists them, instead of failing.
  bool skip_bad = false;

  /// With a time column: a version for each such span, as in "15m", "1d" or "1mo".
  std::string every = {};
  /// A version holds only what had an event within this span before it.
  std::string window = {};
  /// An IANA name. It aligns the intervals, and applies to times without an offset. Empty is UTC.
  std::string time_zone = {};
  TimeUnit time_unit = TimeUnit::automatic;
  /// "day-first", "month-first", or a pattern such as "%d.%m.%y %H:%M".
  std::string time_format = {};
  /// Puts events from before the last interval imported into the next version, instead of failing.
  bool fold_late = false;

  /// Each file is the whole graph at one moment, and makes one version.
  bool replace = false;
  Repeats repeats = Repeats::automatic;

  /// Its time is for where neither a time column nor the file's name gives one.
  WriteOptions write = {};

  ProgressCallback progress = {};
};

struct ImportSummary {
  std::uint64_t rows = 0;
  std::uint64_t repeats = 0;              ///< Rows for an edge that an earlier row named.
  std::uint64_t parallel_edges = 0;       ///< Edges that were given a key to keep them apart.
  std::uint64_t already_taken = 0;        ///< Rows that an import of a shorter copy took.
  std::uint64_t late = 0;                 ///< Rows folded into a later version.
  std::uint64_t absent_removals = 0;      ///< Removals of what was not there.
  std::uint64_t unused_vertices = 0;      ///< Listed in a vertex file, but without an event.
  std::vector<std::string> skipped = {};  ///< For each dropped row: its file, line and fault.
  std::vector<std::string> notes = {};    ///< What was guessed, and hints.

  std::uint64_t versions = 0;  ///< How many were made.
  std::uint64_t vertices = 0;  ///< At the branch's head, afterwards.
  std::uint64_t edges = 0;
};

/// Files that were read and checked, ready for Database::import(). It holds their rows in memory,
/// and no lock. Use it from one thread at a time.
class Import {
 public:
  /// Throws ErrorKind::bad_input, naming the file, line and value, for a row that it cannot take.
  explicit Import(ImportOptions options);
  Import(Import&& other) noexcept;
  Import& operator=(Import&& other) noexcept;
  ~Import();

  /// How the files were understood, as lines for people to read.
  std::string describe() const;
  /// What a new database should be: as the options or the files say, and else directed.
  bool directed() const;

 private:
  friend class Database;
  detail::ImportData& data() const;

  std::unique_ptr<detail::ImportData> data_;
};

}  // namespace varve
