#include "src/read/file_reader.h"

#include <fmt/format.h>
#include <tbb/parallel_pipeline.h>

#include "src/io/archive.h"
#include "src/io/text_chunks.h"
#include "src/read/chunk_parser.h"
#include "src/read/folders.h"
#include "src/read/formats.h"
#include "src/read/graphml.h"
#include "src/read/json_lines.h"
#include "src/read/line_formats.h"
#include "src/read/options.h"
#include "storage/util/parallel.h"
#include "storage/util/report_progress.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using detail::ImportData;

void read_table(ImportFormat format, io::TextDecoder& text, const FileJob& job, ImportData& data) {
  const io::InputFile& file = text.file();
  io::TextChunks chunks(text);
  const std::size_t opening_bytes = chunks.opening().size();
  Source source = make_source(
      file.path(), file.name(),
      find_table_layout(format, chunks.opening(), file.name(), job, data.options), data);
  if (job.directed) source.layout.directed = job.directed;
  if (source.layout.directed) data.direction_places.at(*source.layout.directed) = file.name();
  chunks.skip(source.layout.header_bytes);
  const auto next = [&] {
    storage::report_progress(data.options.progress, {"Reading", file.position(), file.size()});
    auto piece = chunks.next(source.layout.row_separator());
    source.encoding = text.transcoder().encoding();
    return piece;
  };
  const std::uint64_t next_line = read_rows(source, source.layout.header_lines + 1, next, data);
  if (chunks.row_too_long()) throw row_too_long(file.name(), next_line);
  if (source.layout.time && file.path() == job.path && job.path != "-")
    data.positions.push_back({path_hash(job.path),
                              chunks.hash().size(),
                              chunks.hash().value(),
                              next_line - 1,
                              opening_bytes,
                              {}});
}

void read_whole_graph(ImportFormat format, io::TextDecoder& text, const FileJob& job,
                      ImportData& data) {
  const ImportOptions& o = data.options;
  const bool names_attributes = !o.type_column.empty() || !o.edge_key_column.empty();
  if (job.kind == FileKind::vertices || !o.time_column.empty() || !o.op_column.empty() ||
      !o.source_column.empty() || !o.target_column.empty() || !job.column_names.empty() ||
      (names_attributes && format != ImportFormat::graphml)) {
    throw Error(ErrorKind::bad_input,
                fmt::format("{} is {}, which holds a whole graph and has no columns to choose",
                            text.file().name(), format_name(format)),
                "name it without --vertices and the flags of columns; for a version from each "
                "file, add --replace");
  }
  Source source{text.file().path(), text.file().name(), {}, text.transcoder().encoding()};
  source.layout.format = format;
  RowSink sink(source, data);
  data.keeps_equal_rows |= format == ImportFormat::graphml || format == ImportFormat::dimacs;
  if (format == ImportFormat::graphml) read_graphml(text, sink);
  if (format == ImportFormat::matrix_market) read_matrix_market(text, sink);
  if (format == ImportFormat::dimacs) read_dimacs(text, sink);
  if (format == ImportFormat::adjacency) read_adjacency_lists(text, sink);
  if (format == ImportFormat::networkx) read_dictionary_lines(text, sink);
  sink.finish();
}

void read_job(const FileJob& named, ImportData& data) {
  io::InputFile outer(named.path);
  const auto passed_over = io::for_each_unpacked(outer, [&](io::InputFile& file) {
    // Graphalytics names its lists of vertices so.
    const bool lists_vertices =
        data_ending(file.path()) == ".v" && data.options.source_column.empty();
    const FileJob job =
        lists_vertices ? job_for(named.path, FileKind::vertices, data.options) : named;
    io::TextDecoder text(file, data.options.encoding);
    ImportFormat format = job.known.empty() ? data.options.format : ImportFormat::delimited;
    if (format == ImportFormat::automatic || (job.kind == FileKind::vertices && !is_table(format)))
      format = detect_format(text.peek(std::size_t{64} << 10), file.path(), file.name());
    (is_table(format) ? read_table : read_whole_graph)(format, text, job, data);
    if (text.transcoder().guessed())
      add_note(file.name(),
               "it is not UTF-8, so it was read as Windows-1252; --encoding overrides that",
               data.summary.notes);
  });
  for (const std::string& member : passed_over)
    add_note(outer.name(), "passed over " + storage::in_quotes(member), data.summary.notes);
}

}  // namespace

FileJob job_for(const std::filesystem::path& path, FileKind kind, const ImportOptions& options) {
  return {path, kind, kind == FileKind::edges,
          kind == FileKind::edges ? options.column_names : options.vertex_column_names};
}

void read_file(const std::filesystem::path& path, FileKind kind, ImportData& data) {
  std::error_code unreadable;
  if (path == "-" || !std::filesystem::is_directory(path, unreadable))
    return read_job(job_for(path, kind, data.options), data);
  if (!data.options.time_column.empty() || !data.options.op_column.empty())
    throw Error(ErrorKind::bad_input, io::input_name(path) + " is a folder",
                "with --time or --op, name its files");
  for (const FileJob& job : jobs_in_folder(path)) read_job(job, data);
}

Layout find_table_layout(ImportFormat format, std::string_view opening, const std::string& name,
                         const FileJob& job, const ImportOptions& options) {
  return (format == ImportFormat::jsonl ? find_json_layout : find_layout)(opening, name, job,
                                                                          options);
}

Source make_source(const std::filesystem::path& path, std::string name, Layout layout,
                   ImportData& data) {
  Source source{path, std::move(name), std::move(layout)};
  auto& properties = data.properties;
  const std::size_t earlier = properties.size();
  for (const std::size_t column : source.layout.properties) {
    const PropertyColumn wanted{
        source.layout.kind, source.layout.names[column],
        io::ColumnType(source.layout.declared[column], notation_of(data.options))};
    const auto others = std::span(properties).first(earlier);
    const auto known = std::ranges::find_if(others, [&](const PropertyColumn& other) {
      return other.kind == wanted.kind && other.name == wanted.name &&
             other.type.declared() == wanted.type.declared();
    });
    source.property_of_column.push_back(static_cast<std::uint32_t>(
        known != others.end() ? known - others.begin() : std::ssize(properties)));
    source.required_types.push_back(wanted.type);
    if (known == others.end()) properties.push_back(wanted);
  }
  return source;
}

std::uint64_t read_rows(Source& source, std::uint64_t first_line,
                        storage::FunctionRef<storage::BigVector<char>()> next, ImportData& data) {
  const auto parser = source.layout.format == ImportFormat::jsonl ? parse_json_chunk : parse_chunk;
  return collect_rows(
      source, first_line, [&](Chunk& chunk) { return !(chunk.text = next()).empty(); },
      [&](Chunk& chunk) { parser(chunk, source, data.options); }, data);
}

std::uint64_t collect_rows(Source& source, std::uint64_t first_line,
                           storage::FunctionRef<bool(Chunk&)> next,
                           storage::FunctionRef<void(Chunk&)> parse, ImportData& data) {
  using Piece = std::shared_ptr<Chunk>;
  Collector collector(source, data, first_line);
  const auto read = [&](tbb::flow_control& flow) {
    auto chunk = std::make_shared<Chunk>();
    if (!next(*chunk)) flow.stop();
    return chunk;
  };
  const auto fill = [&](Piece chunk) {
    parse(*chunk);
    return chunk;
  };
  tbb::parallel_pipeline(
      2 * storage::thread_count(),
      tbb::make_filter<void, Piece>(tbb::filter_mode::serial_in_order, read) &
          tbb::make_filter<Piece, Piece>(tbb::filter_mode::parallel, fill) &
          tbb::make_filter<Piece, void>(tbb::filter_mode::serial_in_order,
                                        [&](const Piece& chunk) { collector.take(*chunk); }));
  collector.finish();
  return collector.next_line();
}

Error row_too_long(const std::string& file, std::uint64_t line) {
  return {ErrorKind::limit, fmt::format("{}, line {}: the row is longer than 64 MiB", file, line),
          "look for a quote that is never closed"};
}

std::uint64_t path_hash(const std::filesystem::path& path) {
  std::error_code unknown;
  return storage::hash64(
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, unknown), unknown)
          .native());
}

}  // namespace varve::importing
