#include "tools/cli/context.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>

#include "storage/folder.h"
#include "storage/util/text.h"
#include "tools/cli/interrupts.h"

namespace varve::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* kDefaultFolder = ".varve";

std::optional<fs::path> named_folder(const Arguments& arguments) {
  if (arguments.has("--db")) return arguments.text("--db");
  const char* variable = std::getenv("VARVE_DB");
  return variable != nullptr && *variable != '\0' ? std::optional<fs::path>(variable)
                                                  : std::nullopt;
}

}  // namespace

Context::Context(Arguments arguments) : arguments_(std::move(arguments)) {
  using io::TableFormat;
  const auto format = arguments_.choice<TableFormat>(
      "--format",
      {{"table", TableFormat::table}, {"csv", TableFormat::csv}, {"jsonl", TableFormat::jsonl}});
  style_.format =
      format.value_or(::isatty(STDOUT_FILENO) != 0 ? TableFormat::table : TableFormat::csv);
  style_.raw = arguments_.has("--raw");
  style_.max_rows = arguments_.count("--max-rows", 0, UINT64_MAX).value_or(style_.max_rows);
}

fs::path Context::new_database_folder() const {
  return named_folder(arguments_).value_or(kDefaultFolder);
}

fs::path Context::database_folder() const {
  if (const auto named = named_folder(arguments_)) return storage::Folder::locate(*named);
  std::error_code unreadable;
  for (fs::path above = fs::current_path();; above = above.parent_path()) {
    if (fs::exists(above / kDefaultFolder, unreadable)) return above / kDefaultFolder;
    if (fs::exists(above / "write-lock", unreadable) && storage::Folder::exists(above))
      return above;
    if (!above.has_relative_path()) return kDefaultFolder;
  }
}

Database Context::open() const {
  const fs::path folder = database_folder();
  if (folder == kDefaultFolder && !named_folder(arguments_)) {
    throw Error(ErrorKind::not_found, "there is no database (.varve) in this folder or above it",
                "name one with --db or $VARVE_DB, or make one with 'varve import FILE'");
  }
  return Database::open(folder);
}

void Context::create(const fs::path& folder, bool directed,
                     const std::function<void(Database&)>& fill) {
  defer_interrupts();
  std::error_code unreadable;
  const bool had_folder = fs::exists(folder, unreadable);
  Database database = Database::create(folder, {directed});
  try {
    fill(database);
  } catch (...) {
    storage::Folder::undo_create(folder);
    if (!had_folder) fs::remove(folder, unreadable);  // Only if it is empty.
    throw;
  }
}

std::unique_ptr<io::TableWriter> Context::table(std::vector<std::string> columns,
                                                bool tagged) const {
  io::TableStyle style = style_;
  style.tagged = tagged;
  return io::TableWriter::open(std::cout, std::move(columns), style);
}

std::string Context::id_text(const VersionId& id) const {
  return is_table() ? short_id(id) : id.to_string();
}

void Context::print(std::string_view text) {
  bar_.clear();
  io::write_out(std::cout, text);
}

void Context::say(std::string_view line) {
  bar_.clear();
  std::cerr << fmt::format("{}\n", line);
}

ProgressCallback Context::progress() {
  return [this](const Progress& progress) {
    bar_.show(progress);
    return pending_interrupt() == 0;
  };
}

std::string bytes_text(std::uint64_t bytes) {
  return fmt::format("{:.1f} MiB", static_cast<double>(bytes) / (1 << 20));
}

std::string size_text(std::uint64_t vertices, std::uint64_t edges) {
  return fmt::format("{} and {}", storage::counted(vertices, "vertex", "vertices"),
                     storage::counted(edges, "edge"));
}

void log_line(std::string_view line) {
  std::cerr << fmt::format("{} {}\n", Timestamp{Timestamp::now().seconds}.to_string(), line);
}

}  // namespace varve::cli
