#include "src/read/collector.h"

#include <algorithm>

#include <fmt/format.h>

#include "src/read/options.h"
#include "storage/model/validation.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

constexpr std::size_t kMaxRows = 4'000'000'000;
constexpr std::size_t kKeysInChunk = std::size_t{1} << 16;

}  // namespace

std::uint64_t Source::line_of(std::size_t row) const {
  const auto jump = std::prev(std::ranges::upper_bound(line_jumps, std::pair(row, UINT64_MAX)));
  return jump->second + (row - jump->first);
}

std::string Source::place(std::uint64_t line) const {
  return fmt::format("{}, {} {}", name, layout.is_frame ? "row" : "line", line);
}

void add_note(const std::string& file, const std::string& text, std::vector<std::string>& notes) {
  const auto said = [&](const std::string& note) { return note.ends_with(": " + text); };
  if (std::ranges::none_of(notes, said)) notes.push_back(fmt::format("{}: {}", file, text));
}

Value as_declared(const std::string& name, Value value, const ImportOptions& options) {
  const auto declared = options.types.find(name);
  if (declared == options.types.end() || value.is_absent()) return value;
  // What has a type already is spelled in our own way.
  const auto notation = value.type() == Value::Type::text ? notation_of(options) : io::Notation();
  if (auto converted = io::DeclaredType::named(declared->second)->read(value.to_string(), notation))
    return std::move(*converted);
  throw Error(ErrorKind::bad_input,
              fmt::format("{} of {} is not of its type, {}", storage::in_quotes(value.to_string()),
                          storage::in_quotes(name), declared->second),
              "correct it, or give another type with --types");
}

Collector::Collector(Source& source, detail::ImportData& data, std::uint64_t first_line)
    : source_(source),
      data_(data),
      vertices_(source.layout.kind == FileKind::vertices ? data.vertices : data.own_vertices),
      next_line_(first_line) {
  source.first_row = data.events.size();
  source.first_vertex = vertices_.size();
}

void Collector::take(const Chunk& chunk) {
  for (const BadRow& bad : chunk.bad_rows) {
    std::string message = fmt::format("{}: {}", source_.place(next_line_ + bad.line), bad.what);
    if (!data_.options.skip_bad)
      throw RowError(
          {ErrorKind::bad_input, message, bad.hint + "; or drop such rows with --skip-bad"},
          next_line_ + bad.line);
    data_.summary.skipped.push_back(std::move(message));
  }
  for (const bool directed : {false, true}) {
    const auto line = chunk.direction_lines.at(directed);
    if (line && data_.direction_places.at(directed).empty())
      data_.direction_places.at(directed) = source_.place(next_line_ + *line);
  }
  for (const auto& [row, line] : chunk.line_jumps)
    source_.line_jumps.emplace_back(data_.events.size() + row, next_line_ + line);
  add_facts(chunk, chunk.vertices, false, vertices_);
  add_facts(chunk, chunk.edges, true, data_.events.edges);
  data_.events.ops.insert(data_.events.ops.end(), chunk.ops.begin(), chunk.ops.end());
  std::ranges::transform(chunk.times, storage::extend(data_.events.seconds, chunk.times.size()),
                         &Timestamp::seconds);
  std::ranges::transform(chunk.times, storage::extend(data_.nanoseconds, chunk.times.size()),
                         &Timestamp::nanoseconds);
  month_first_times_.insert(month_first_times_.end(), chunk.month_first_times.begin(),
                            chunk.month_first_times.end());
  next_line_ += chunk.line_count;
  comments_ += chunk.comments;
  if (std::max(data_.events.size(), vertices_.size()) > kMaxRows)
    throw Error(ErrorKind::limit, "one import takes at most 4,000,000,000 rows",
                "import the files in several steps");
}

void Collector::add_facts(const Chunk& chunk, const Chunk::Rows& rows, bool edges,
                          storage::Facts& facts) {
  if (rows.keys.empty()) return;
  ids_.resize(rows.keys.size());
  data_.keys.intern_all(rows.keys, ids_.data());
  const std::size_t count = ids_.size() / (edges ? 2 : 1);
  const std::span<storage::Ends> ends = facts.extend(count);
  for (std::size_t i = 0; i < count; ++i)
    ends[i] = edges ? storage::make_ends(ids_[2 * i], ids_[2 * i + 1]) : ids_[i];
  storage::RowCopier copy(chunk.cells, data_.cells);
  for (std::size_t i = 0; i < rows.rows.size(); ++i)
    facts.set_row(facts.size() - count + i, copy(rows.rows[i]));
}

void Collector::settle_day_and_month() {
  const auto day_first = [&](std::size_t i) {
    return Timestamp{data_.events.seconds[source_.first_row + i],
                     data_.nanoseconds[source_.first_row + i]};
  };
  std::optional<std::uint64_t> only_day_first;
  std::optional<std::uint64_t> only_month_first;
  std::optional<std::size_t> either;
  for (std::size_t i = month_first_times_.size(); i-- > 0;) {
    if (month_first_times_[i] == Chunk::kNoTime)
      only_day_first = source_.line_of(source_.first_row + i);
    else if (day_first(i) == Chunk::kNoTime)
      only_month_first = source_.line_of(source_.first_row + i);
    else if (day_first(i) != month_first_times_[i])
      either = i;
  }
  constexpr const char* kHint = "add --time-format day-first or --time-format month-first";
  if (only_day_first && only_month_first) {
    throw Error(ErrorKind::bad_input,
                fmt::format("{}: the date starts with the day, but that of line {} with the month",
                            source_.place(*only_day_first), *only_month_first),
                std::string("correct one; or ") + kHint + ", and --skip-bad");
  }
  if (!only_day_first && !only_month_first && either) {
    throw Error(
        ErrorKind::bad_input,
        fmt::format("{}: the date in column {} is either {} or {}, and no date in the file settles "
                    "day against month",
                    source_.place(source_.line_of(source_.first_row + *either)),
                    *source_.layout.time + 1, day_first(*either).to_string(),
                    month_first_times_[*either].to_string()),
        kHint);
  }
  TimeFormat& format = *source_.layout.time_format;
  format.decide(only_month_first ? TimeFormat::Order::month_first : TimeFormat::Order::day_first);
  source_.layout.notes.push_back(
      fmt::format("read the times as {}; --time-format overrides that", format.name()));
  for (std::size_t i = 0; only_month_first && i < month_first_times_.size(); ++i) {
    data_.events.seconds[source_.first_row + i] = month_first_times_[i].seconds;
    data_.nanoseconds[source_.first_row + i] = month_first_times_[i].nanoseconds;
  }
}

void Collector::finish() {
  source_.row_count = data_.events.size() - source_.first_row;
  source_.vertex_count = vertices_.size() - source_.first_vertex;
  if (!month_first_times_.empty()) settle_day_and_month();
  std::vector<std::string> notes = source_.layout.notes;
  if (source_.row_count + source_.vertex_count == 0 && !data_.is_streamed)
    notes.emplace_back("there are no rows");
  // Where keys are text, what looks like a comment might have been a row.
  if (comments_ > 0 && !source_.layout.marks_are_comments)
    notes.push_back("passed over " + storage::counted(comments_, "comment line"));
  for (const std::string& note : notes) add_note(source_.name, note, data_.summary.notes);
  data_.summary.rows += source_.row_count + source_.vertex_count;
  (source_.layout.kind == FileKind::edges ? data_.edge_sources : data_.vertex_sources)
      .push_back(source_);
}

void RowSink::start(std::uint64_t line, std::string_view type, std::string_view key) {
  line_ = line;
  rejected_ = false;
  out_.cells.start(type, key);
}

void RowSink::add_property(const std::string& name, Value value) {
  try {
    storage::check_properties({{name, value}});
    return out_.cells.add_typed(name, as_declared(name, std::move(value), options()));
  } catch (const Error& error) {
    reject(error.what(), error.hint());
  }
}

bool RowSink::takes_key(std::string_view key) {
  if (!rejected_ && key.empty()) reject("a vertex's key is missing", "fill it in");
  if (!rejected_ && !storage::is_utf8(key))
    reject(storage::in_quotes(key) + " is not UTF-8 text",
           "name the file's encoding with --encoding");
  return !rejected_;
}

void RowSink::add_edge(std::string_view source, std::string_view target,
                       std::optional<bool> directed) {
  if (takes_key(source) && takes_key(target))
    out_.add_edge({out_.keep(source), out_.keep(target), line_, directed});
  flush(false);
}

void RowSink::add_vertex(std::string_view key) {
  if (takes_key(key)) out_.add_vertex(out_.keep(key));
  flush(false);
}

void RowSink::say_direction(bool directed, std::uint64_t line) {
  chunk_.direction_lines.at(directed) = line;
}

void RowSink::reject(std::string what, std::string hint) {
  if (std::exchange(rejected_, true)) return;
  chunk_.bad_rows.push_back({line_, std::move(what), std::move(hint)});
  flush(true);
}

void RowSink::fail(std::uint64_t line, const std::string& what, const std::string& hint,
                   ErrorKind kind) const {
  throw Error(kind, fmt::format("{}, line {}: {}", source_.name, line, what), hint);
}

void RowSink::flush(bool whatever_its_size) {
  if (!whatever_its_size && chunk_.edges.keys.size() + chunk_.vertices.keys.size() < kKeysInChunk)
    return;
  collector_.take(chunk_);
  chunk_ = {};
}

void RowSink::finish() {
  flush(true);
  collector_.finish();
}

}  // namespace varve::importing
