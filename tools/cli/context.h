#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "src/io/table_writer.h"
#include "storage/catalog/version_record.h"
#include "tools/cli/arguments.h"
#include "tools/cli/progress_bar.h"
#include "varve/database.h"

namespace varve::cli {

/// What every command has: its arguments, the database that they point to, and the two streams.
class Context {
 public:
  explicit Context(Arguments arguments);

  const Arguments& arguments() const { return arguments_; }

  /// --db, else $VARVE_DB, else the nearest `.varve` or database at or above this folder, else a
  /// new one here.
  std::filesystem::path database_folder() const;
  /// The same, without looking above this folder.
  std::filesystem::path new_database_folder() const;
  Database open() const;
  /// Creates a database and fills it. If that fails, or is interrupted, it is removed again, unless
  /// it has a version.
  static void create(const std::filesystem::path& folder, bool directed,
                     const std::function<void(Database&)>& fill);

  const io::TableStyle& style() const { return style_; }
  /// Output is for a person to read.
  bool is_table() const { return style_.format == io::TableFormat::table; }
  std::unique_ptr<io::TableWriter> table(std::vector<std::string> columns,
                                         bool tagged = false) const;
  /// Short in a table, and whole elsewhere.
  std::string id_text(const VersionId& id) const;
  /// Its id and time, as text, since many rows repeat them.
  std::vector<Value> version_cells(const Version& version) const {
    return {id_text(version.id), version.time.to_string()};
  }

  /// To standard output.
  void print(std::string_view text);
  /// A line on standard error.
  void say(std::string_view line);
  void say_notes(const std::vector<std::string>& notes) {
    for (const std::string& note : notes) say("note: " + note);
  }
  /// Draws the progress bar, and cancels once a deferred interrupt has come.
  ProgressCallback progress();
  void clear_progress() { bar_.clear(); }

 private:
  Arguments arguments_;
  io::TableStyle style_;
  ProgressBar bar_;
};

using storage::short_id;
std::string bytes_text(std::uint64_t bytes);
/// "1,899 vertices and 20,296 edges".
std::string size_text(std::uint64_t vertices, std::uint64_t edges);

/// With the time, on standard error. From any thread.
void log_line(std::string_view line);

}  // namespace varve::cli
