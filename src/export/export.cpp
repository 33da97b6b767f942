#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "src/export/graph_formats.h"
#include "src/export/graph_table.h"
#include "src/io/exchange_names.h"
#include "src/io/output_file.h"
#include "src/io/reporting_stream.h"
#include "storage/files/file.h"
#include "storage/history/revisions.h"
#include "storage/util/require.h"
#include "storage/util/text.h"
#include "varve/database.h"
#include "varve/export.h"

namespace varve {
namespace {

namespace fs = std::filesystem;

/// `wanted` settles it where the ending is .txt, or names no format.
ExportFormat format_for(const fs::path& file, std::optional<ExportFormat> wanted) {
  using enum ExportFormat;
  static const std::map<std::string, ExportFormat> kEndings = {
      {".csv", csv},         {".tsv", tsv},   {".txt", tsv}, {".jsonl", jsonl}, {".ndjson", jsonl},
      {".graphml", graphml}, {".gexf", gexf}, {".dot", dot}, {".gv", dot}};
  const auto known = kEndings.find(storage::lower_case(file.extension().string()));
  if (wanted && (known == kEndings.end() || known->first == ".txt")) return *wanted;
  if (known != kEndings.end()) {
    storage::require_usage(wanted.value_or(known->second) == known->second,
                           fmt::format("the ending of {} names another format than --format does",
                                       storage::in_quotes(file.string())),
                           "leave --format out, or change the name");
    return known->second;
  }
  throw Error(ErrorKind::invalid_argument,
              fmt::format("the ending of {} names no format", storage::in_quotes(file.string())),
              "end the name in .csv, .tsv, .jsonl, .graphml, .gexf or .dot, or in / for a folder; "
              "or give --format");
}

/// All three files are whole before any takes its place.
void fill_folder(const Snapshot& snapshot, const fs::path& folder, const ExportOptions& options) {
  const bool raw = options.raw;
  const io::TableStyle style{io::TableFormat::csv, raw, true};
  std::vector<io::TableColumn> edge_columns;
  std::vector<io::TableColumn> vertex_columns;
  io::OutputFile edges(folder / io::kFolderEdges, [&](std::ostream& out) {
    io::ReportingStream reporting(out, options.progress);
    edge_columns = io::write_edges(snapshot, reporting, style);
  });
  io::OutputFile vertices(folder / io::kFolderVertices, [&](std::ostream& out) {
    io::ReportingStream reporting(out, options.progress);
    vertex_columns = io::write_vertices(snapshot, reporting, style);
  });
  io::OutputFile manifest(folder / io::kFolderManifest, [&](std::ostream& out) {
    io::write_manifest(snapshot.directed(), raw, edge_columns, vertex_columns, out);
  });
  // Without its manifest, a folder of old and new files is refused, and not misread.
  storage::discard(folder / io::kFolderManifest);
  for (io::OutputFile* file : {&edges, &vertices, &manifest}) file->publish();
}

void export_folder(const Snapshot& snapshot, const fs::path& path, const ExportOptions& options) {
  if (options.vertices || options.format.value_or(ExportFormat::csv) != ExportFormat::csv)
    throw Error(ErrorKind::invalid_argument, "a folder holds both edges and vertices, as CSV",
                "name a file, or leave out --vertices and --format");
  const fs::path folder = path.has_filename() ? path : path.parent_path();
  std::error_code failure;
  for (const char* name : {io::kFolderEdges, io::kFolderVertices}) {
    if (!fs::exists(folder / name, failure) || fs::exists(folder / io::kFolderManifest, failure))
      continue;
    throw Error(ErrorKind::already_exists,
                fmt::format("{} is no part of an earlier export, and would be overwritten",
                            storage::in_quotes((folder / name).string())),
                "remove it, or name another folder");
  }
  if (fs::is_directory(folder, failure)) return fill_folder(snapshot, folder, options);
  const fs::path unfinished = io::temporary_beside(folder);
  if (!fs::create_directory(unfinished, failure))
    throw storage::io_error("create", folder, failure.value());
  try {
    fill_folder(snapshot, unfinished, options);
    storage::rename_durably(unfinished, folder);
  } catch (...) {
    storage::discard(unfinished);
    throw;
  }
}

}  // namespace

void export_graph(const Snapshot& snapshot, std::ostream& out, const ExportOptions& options) {
  using enum ExportFormat;
  io::ReportingStream reporting(out, options.progress);
  const ExportFormat format = options.format.value_or(csv);
  if (format == csv || format == tsv || (format == jsonl && options.vertices)) {
    const io::TableFormat table = format == csv   ? io::TableFormat::csv
                                  : format == tsv ? io::TableFormat::tsv
                                                  : io::TableFormat::jsonl;
    (options.vertices ? io::write_vertices : io::write_edges)(
        snapshot, reporting, {table, options.raw, format == jsonl});
    return;
  }
  if (options.vertices)
    throw Error(ErrorKind::invalid_argument, "that format holds both vertices and edges",
                "leave --vertices out");
  if (format == gexf)
    return io::write_gexf(
        {&snapshot.version(), 1}, [&](const Version&) { return snapshot; }, reporting);
  (format == jsonl     ? io::write_json_lines
   : format == graphml ? io::write_graphml
                       : io::write_dot)(snapshot, reporting);
}

void export_graph(const Snapshot& snapshot, const fs::path& file, const ExportOptions& options) {
  std::error_code missing;
  if (!file.has_filename() || fs::is_directory(file, missing))
    return export_folder(snapshot, file, options);
  ExportOptions chosen = options;
  chosen.format = format_for(file, options.format);
  io::OutputFile(file, [&](std::ostream& out) { export_graph(snapshot, out, chosen); }).publish();
}

void export_timeline(const Database& database, std::string_view range, const fs::path& file,
                     const ProgressCallback& progress) {
  if (storage::lower_case(file.extension().string()) != ".gexf")
    throw Error(ErrorKind::invalid_argument, "only GEXF holds a range of versions",
                "write it with -o FILE.gexf, or name one version");
  std::vector<Version> versions =
      storage::is_range(range) ? database.log(range) : std::vector{database.version(range)};
  if (versions.empty())
    throw Error(ErrorKind::not_found, storage::in_quotes(range) + " holds no version",
                "name a range such as ::HEAD");
  std::ranges::reverse(versions);
  std::ranges::stable_sort(versions, {}, &Version::time);
  const auto open = [&](const Version& version) {
    storage::report_progress(progress, {"Reading versions"});
    return database.snapshot(version.id.to_string());
  };
  io::OutputFile(file, [&](std::ostream& out) { io::write_gexf(versions, open, out); }).publish();
}

}  // namespace varve
