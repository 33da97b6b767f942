#include "src/import/file_reader.h"

#include <fmt/core.h>
#include <oneapi/tbb/parallel_pipeline.h>

#include "src/import/chunk_parser.h"
#include "src/io/text_chunks.h"
#include "storage/util/parallel.h"
#include "storage/util/report_progress.h"

namespace varve::importing {
namespace {

using namespace storage;
using detail::ImportData;

constexpr std::size_t kMaxRows = 4'000'000'000;

std::uint32_t property_index(std::vector<PropertyColumn>& properties, FileKind kind,
                             const std::string& name) {
  const auto known = std::ranges::find_if(
      properties, [&](const PropertyColumn& p) { return p.kind == kind && p.name == name; });
  const auto index = static_cast<std::uint32_t>(known - properties.begin());
  if (known == properties.end()) properties.push_back({kind, name});
  return index;
}

/// Takes the parsed chunks of one file, in order.
class Collector {
 public:
  Collector(Source& source, ImportData& data)
      : source_(source),
        data_(data),
        facts_(source.layout.target ? data.events.edges : data.vertices),
        next_line_(source.layout.header_lines + 1) {
    source.first_row = facts_.size();
  }

  void take(const Chunk& chunk) {
    report_bad_rows(chunk);
    for (const auto& [row, line] : chunk.line_jumps)
      source_.line_jumps.emplace_back(facts_.size() + row, next_line_ + line);
    add_facts(chunk);
    data_.events.ops.insert(data_.events.ops.end(), chunk.ops.begin(), chunk.ops.end());
    for (const Timestamp time : chunk.times) {
      data_.events.seconds.push_back(time.seconds);
      data_.nanoseconds.push_back(time.nanoseconds);
    }
    source_.row_count = facts_.size() - source_.first_row;
    next_line_ += chunk.line_count;
    comments_ += chunk.comments;
    if (facts_.size() > kMaxRows) {
      throw Error(ErrorKind::limit, "one import takes at most 4,000,000,000 rows",
                  "import the files in several steps");
    }
  }

  std::uint64_t next_line() const { return next_line_; }
  std::uint64_t comments() const { return comments_; }

 private:
  void report_bad_rows(const Chunk& chunk) {
    for (const BadRow& bad : chunk.bad_rows) {
      std::string message =
          fmt::format("{}, line {}: {}", source_.name, next_line_ + bad.line, bad.what);
      if (!data_.options.skip_bad)
        throw Error(ErrorKind::bad_input, message,
                    bad.hint + "; or drop such rows with --skip-bad");
      data_.summary.skipped.push_back(std::move(message));
    }
  }

  void add_facts(const Chunk& chunk) {
    ids_.resize(chunk.keys.size());
    data_.keys.intern_all(chunk.keys, ids_.data());
    RowCopier copy(chunk.cells, data_.cells);
    const bool edges = source_.layout.target.has_value();
    for (std::size_t i = 0; i < ids_.size() / (edges ? 2 : 1); ++i) {
      facts_.add(edges ? make_ends(ids_[2 * i], ids_[2 * i + 1]) : ids_[i],
                 chunk.rows.empty() ? 0 : copy(chunk.rows[i]));
    }
  }

  Source& source_;
  ImportData& data_;
  Facts& facts_;
  std::uint64_t next_line_;
  std::uint64_t comments_ = 0;
  std::vector<KeyId> ids_;
};

void add_notes(const Source& source, std::uint64_t comments, std::vector<std::string>& notes) {
  std::vector<std::string> texts = source.layout.notes;
  if (source.row_count == 0) texts.emplace_back("there are no rows");
  // Where keys are text, what looks like a comment might have been a row.
  if (comments > 0 && !source.layout.marks_are_comments)
    texts.push_back("passed over " + counted(comments, "comment line"));
  for (const std::string& text : texts) {
    const auto said = [&](const std::string& note) { return note.ends_with(": " + text); };
    if (std::ranges::none_of(notes, said))
      notes.push_back(fmt::format("{}: {}", source.name, text));
  }
}

}  // namespace

std::uint64_t Source::line_of(std::size_t row) const {
  const auto jump = std::prev(std::ranges::upper_bound(line_jumps, std::pair(row, UINT64_MAX)));
  return jump->second + (row - jump->first);
}

void read_file(const std::filesystem::path& path, FileKind kind, ImportData& data) {
  io::InputFile file(path);
  io::TextChunks chunks(file);
  Source source{path, file.name(), find_layout(chunks.opening(), file.name(), kind, data.options)};
  for (const std::size_t column : source.layout.properties) {
    source.property_of_column.push_back(
        property_index(data.properties, kind, source.layout.names[column]));
  }
  chunks.skip(source.layout.header_bytes);

  using Piece = std::shared_ptr<Chunk>;
  Collector collector(source, data);
  const auto read = [&](tbb::flow_control& flow) {
    report_progress(data.options.progress, {"Reading", file.position(), file.size()});
    auto chunk = std::make_shared<Chunk>();
    chunk->text = chunks.next(source.layout.separator);
    if (chunk->text.empty()) flow.stop();
    return chunk;
  };
  const auto parse = [&](Piece chunk) {
    parse_chunk(*chunk, source, data.options);
    return chunk;
  };
  tbb::parallel_pipeline(
      2 * thread_count(),
      tbb::make_filter<void, Piece>(tbb::filter_mode::serial_in_order, read) &
          tbb::make_filter<Piece, Piece>(tbb::filter_mode::parallel, parse) &
          tbb::make_filter<Piece, void>(tbb::filter_mode::serial_in_order,
                                        [&](const Piece& chunk) { collector.take(*chunk); }));
  if (chunks.row_too_long()) {
    throw Error(ErrorKind::limit,
                fmt::format("{}, line {}: the row is longer than 64 MiB", file.name(),
                            collector.next_line()),
                "look for a quote that is never closed");
  }

  add_notes(source, collector.comments(), data.summary.notes);
  data.summary.rows += source.row_count;
  (kind == FileKind::edges ? data.edge_sources : data.vertex_sources).push_back(std::move(source));
}

}  // namespace varve::importing
