#include "src/stream/batch_reader.h"

#include <algorithm>

#include <fmt/format.h>

#include "src/io/row_scanner.h"
#include "src/io/text_chunks.h"
#include "src/read/file_reader.h"
#include "src/read/findings.h"
#include "src/read/formats.h"

namespace varve::streaming {

using namespace importing;

namespace {

Layout stream_layout(std::string_view opening, const ImportOptions& options) {
  const std::filesystem::path& path = options.files.front();
  const std::string name = io::input_name(path);
  const ImportFormat format = options.format != ImportFormat::automatic
                                  ? options.format
                                  : detect_format(opening, path, name);
  const auto refuse = [&](const char* what) {
    return Error(ErrorKind::bad_input,
                 fmt::format("{} holds {}, and no rows of changes", name, what),
                 "load it with 'varve import'");
  };
  if (!is_table(format)) throw refuse(format_name(format));
  Layout layout =
      find_table_layout(format, opening, name, job_for(path, FileKind::edges, options), options);
  if (layout.kind == FileKind::vertices) throw refuse("vertices");
  if (layout.time_format && layout.time_format->is_undecided()) {
    throw Error(ErrorKind::bad_input,
                name + ": no date among its first rows settles day against month",
                "add --time-format day-first or --time-format month-first");
  }
  return layout;
}

bool has_a_row(std::string_view text) {
  io::RowScanner scanner(text, ',');
  return scanner.skip(false);
}

}  // namespace

std::unique_ptr<BatchReader> BatchReader::open(RowQueue& queue, const ImportOptions& options,
                                               bool all) {
  const std::string_view opening = queue.opening();
  if (!has_a_row(opening)) return nullptr;
  Layout layout = stream_layout(opening, options);
  const auto& resumed = queue.resumed_from();
  if (layout.first_rows.empty() && !all && !resumed) return nullptr;
  auto reader = std::make_unique<BatchReader>(options, layout, opening.size(),
                                              resumed ? resumed->column_types : "");
  if (!resumed) queue.take(layout.header_bytes, layout.header_lines);
  queue.use_separator(layout.row_separator());
  return reader;
}

BatchReader::BatchReader(const ImportOptions& options, Layout layout, std::size_t opening_bytes,
                         std::string findings)
    : options_(options),
      layout_(std::move(layout)),
      opening_bytes_(opening_bytes),
      findings_(std::move(findings)) {}

BatchReader::Batch BatchReader::parse(const RowQueue& queue, std::size_t length,
                                      std::int64_t earliest) const {
  Batch batch{std::make_unique<detail::ImportData>(), length};
  detail::ImportData& data = *batch.data;
  data.options = options_;
  data.is_streamed = true;
  Source source =
      make_source(options_.files.front(), io::input_name(options_.files.front()), layout_, data);
  for (std::size_t i = 0; findings_.size() == data.properties.size() && i < findings_.size(); ++i) {
    data.properties[i].type.take_findings(static_cast<std::uint8_t>(findings_[i]));
    source.required_types[i] = data.properties[i].type;
  }
  if (layout_.time && !options_.fold_late) {
    source.is_late = [earliest, calendar = Calendar(options_.time_zone),
                      every = Span::parse(options_.every, "--every")](std::int64_t time) {
      return time < earliest && calendar.interval_end(time, every) < earliest;
    };
  }
  std::string_view rest = queue.rows().substr(0, length);
  const auto next = [&] {
    constexpr std::size_t kPiece = io::TextChunks::kChunkBytes / 2;
    const std::size_t whole = rest.size() > kPiece ? io::whole_rows_length(rest.substr(0, kPiece),
                                                                           layout_.row_separator())
                                                   : 0;
    const std::string_view piece = whole > 0 ? rest.substr(0, whole) : rest;
    rest.remove_prefix(piece.size());
    return storage::BigVector<char>(piece.begin(), piece.end());
  };
  batch.lines = read_rows(source, queue.next_line(), next, data) - queue.next_line();
  return batch;
}

BatchReader::Batch BatchReader::read(const RowQueue& queue, std::size_t length,
                                     std::int64_t earliest) const {
  Batch batch;
  try {
    batch = parse(queue, length, earliest);
  } catch (const RowError& error) {
    batch = parse(queue, queue.length_before(error.line), earliest);
    batch.fault = error;
  }
  for (const auto& file : is_first_ ? options_.vertex_files : std::vector<std::filesystem::path>())
    read_file(file, FileKind::vertices, *batch.data);
  finish_reading(*batch.data);
  return batch;
}

std::size_t BatchReader::closed_length(const Batch& batch, const RowQueue& queue) const {
  const auto& seconds = batch.data->events.seconds;
  if (seconds.empty()) return batch.length;
  const Calendar calendar(options_.time_zone);
  const Span every = Span::parse(options_.every, "--every");
  std::vector<std::int64_t> open_until(seconds.size());
  for (std::size_t i = 0; i < seconds.size(); ++i)
    open_until[i] = i > 0 && seconds[i] < open_until[i - 1]
                        ? open_until[i - 1]
                        : calendar.interval_end(seconds[i], every);
  std::int64_t earliest_after = INT64_MAX;
  for (std::size_t cut = seconds.size() - 1; cut > 0; --cut) {
    // A late row is folded into whichever version comes next, so it holds nothing open.
    if (!options_.fold_late || open_until[cut] > open_until[cut - 1])
      earliest_after = std::min(earliest_after, seconds[cut]);
    if (open_until[cut] > open_until[cut - 1] && earliest_after >= open_until[cut - 1])
      return queue.length_before(batch.data->edge_sources.front().line_of(cut));
  }
  return 0;
}

storage::FilePosition BatchReader::accept(const Batch& batch, RowQueue& queue) {
  is_first_ &= batch.data->events.size() == 0;
  findings_.clear();
  for (std::size_t i = 0; i < layout_.properties.size(); ++i)
    findings_ += static_cast<char>(batch.data->properties[i].type.findings());
  queue.take(batch.length, batch.lines);
  storage::FilePosition position = queue.position();
  position.path = path_hash(options_.files.front());
  position.opening_bytes = opening_bytes_;
  position.column_types = findings_;
  return position;
}

}  // namespace varve::streaming
