#include "varve/export.h"

#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <random>

#include "src/io/graph_table.h"
#include "storage/files/file.h"
#include "storage/util/text.h"

namespace varve {
namespace {

namespace fs = std::filesystem;

ExportFormat format_by_ending(const fs::path& file) {
  const std::string ending = storage::lower_case(file.extension().string());
  if (ending == ".csv") return ExportFormat::csv;
  if (ending == ".tsv" || ending == ".txt") return ExportFormat::tsv;
  if (ending == ".jsonl" || ending == ".ndjson") return ExportFormat::jsonl;
  throw Error(ErrorKind::invalid_argument,
              fmt::format("the ending of {} names no format", storage::in_quotes(file.string())),
              "end the name in .csv, .tsv or .jsonl, or give --format");
}

io::TableFormat table_format(ExportFormat format) {
  if (format == ExportFormat::jsonl) return io::TableFormat::jsonl;
  return format == ExportFormat::tsv ? io::TableFormat::tsv : io::TableFormat::csv;
}

void write_file(const Snapshot& snapshot, const fs::path& file, const fs::path& shown_as,
                const ExportOptions& options) {
  std::ofstream out(file, std::ios::binary);
  if (!out) throw storage::io_error("create", shown_as, errno);
  export_graph(snapshot, out, options);
}

}  // namespace

void export_graph(const Snapshot& snapshot, std::ostream& out, const ExportOptions& options) {
  const io::TableStyle style{table_format(options.format.value_or(ExportFormat::csv)), options.raw};
  (options.vertices ? io::write_vertices : io::write_edges)(snapshot, out, style);
}

void export_graph(const Snapshot& snapshot, const fs::path& file, const ExportOptions& options) {
  std::error_code missing;
  if (!file.has_filename() || fs::is_directory(file, missing))
    throw storage::io_error("write", file, EISDIR);
  ExportOptions chosen = options;
  if (!chosen.format) chosen.format = format_by_ending(file);
  // A device or a pipe must not be replaced, and neither must a link to the file.
  if (fs::is_other(file, missing)) return write_file(snapshot, file, file, chosen);
  const fs::path target = fs::exists(file, missing) ? fs::canonical(file) : file;

  const fs::path unfinished =
      target.parent_path() / fmt::format(".varve-export-{:08x}", std::random_device()());
  try {
    write_file(snapshot, unfinished, file, chosen);
    storage::File::open_to_read(unfinished).sync();
    storage::rename_durably(unfinished, target);
  } catch (...) {
    storage::discard(unfinished);
    throw;
  }
}

}  // namespace varve
