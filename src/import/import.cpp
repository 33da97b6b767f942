#include "varve/import.h"

#include <fmt/core.h>

#include "src/import/file_reader.h"
#include "src/import/raw_cells.h"
#include "src/io/row_scanner.h"

namespace varve {
namespace {

using namespace importing;

void require(bool holds, const char* message, const char* hint) {
  if (!holds) throw Error(ErrorKind::invalid_argument, message, hint);
}

void check_options(const ImportOptions& o) {
  const bool timed = !o.time_column.empty();
  require(!o.files.empty() || (!o.vertex_files.empty() && !timed && !o.replace),
          "there is no file of edges to import", "name one, or - for standard input");
  require(!timed || !o.every.empty(), "--time needs --every",
          "add the length of a version's interval, as in --every 1d");
  require(timed || (o.every.empty() && o.window.empty() && !o.fold_late &&
                    o.time_unit == TimeUnit::automatic),
          "--every, --window, --late and --time-unit need --time",
          "name the column of times, as in --time 3");
  require(!timed || !o.time, "--date and --time exclude each other",
          "with --time, each version takes the end of its interval");
  require(!timed || !o.replace, "--replace and --time exclude each other",
          "use --replace for snapshots, and --time for events");
  require(o.op_column.empty() || !o.replace, "--replace and --op exclude each other",
          "use --replace for snapshots, and --op for changes");
  require(o.op_column.empty() || o.repeats != Repeats::keep || !o.edge_key_column.empty(),
          "with --repeats keep, --op cannot tell which parallel edge a row means",
          "name a column that does with --edge-key");
  require(o.vertex_key_column.empty() || !o.vertex_files.empty(), "--key needs --vertices",
          "for the key of a parallel edge, use --edge-key");
  require(!o.separator || std::string_view("\"\r\n").find(*o.separator) == std::string_view::npos,
          "a quote or a line's end cannot separate fields", "choose another separator");
  if (timed) Span::parse(o.every, "--every");
  if (!o.window.empty()) Span::parse(o.window, "--window");
  const Calendar known_zone(o.time_zone);
}

void judge_types(detail::ImportData& data) {
  for (storage::Row row = 1; row < data.cells.size(); ++row) {
    RawCells(data.cells[row]).for_each_property([&](std::uint32_t property, std::string_view text) {
      data.properties[property].type.observe(text);
    });
  }
  for (const PropertyColumn& property : data.properties) {
    if (property.kind == FileKind::edges && property.name == "weight" &&
        !property.type.is_number()) {
      data.summary.notes.emplace_back(
          "'weight' is kept as text, since not all its values are plain numbers such as 3 or 2.5");
    }
  }
}

std::string role_of(std::size_t column, const Source& source, const detail::ImportData& data) {
  const Layout& layout = source.layout;
  const bool edges = layout.kind == FileKind::edges;
  if (column == layout.source) return edges ? "source" : "key";
  if (column == layout.target) return "target";
  if (column == layout.type) return edges ? "type" : "labels";
  if (column == layout.edge_key) return "edge key";
  if (column == layout.op) return "operation";
  if (column == layout.time && layout.time_format)
    return fmt::format("time, as {}", layout.time_format->name());
  const auto position = static_cast<std::size_t>(std::ranges::find(layout.properties, column) -
                                                 layout.properties.begin());
  const PropertyColumn& property = data.properties[source.property_of_column[position]];
  return fmt::format("property {}, {}", storage::in_quotes(property.name), property.type.name());
}

std::string describe_source(const Source& source, const detail::ImportData& data) {
  const Layout& layout = source.layout;
  std::string text = fmt::format(
      "{}: {}, separated by {}, {}\n", source.name, storage::counted(source.row_count, "row"),
      layout.separator == io::kBlanks ? "spaces or tabs"
                                      : storage::in_quotes({&layout.separator, 1}),
      layout.has_header ? "with a header" : "no header");
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    text += fmt::format("  column {}: {:<32}", column + 1, role_of(column, source, data));
    for (const auto& row : layout.first_rows)
      text += " " + storage::in_quotes(column < row.size() ? row[column] : "");
    text += '\n';
  }
  return text;
}

}  // namespace

Import::Import(ImportOptions options) : data_(std::make_unique<detail::ImportData>()) {
  check_options(options);
  data_->options = std::move(options);
  for (const auto& file : data_->options.files) read_file(file, FileKind::edges, *data_);
  for (const auto& file : data_->options.vertex_files) read_file(file, FileKind::vertices, *data_);
  judge_types(*data_);
}

Import::Import(Import&& other) noexcept = default;
Import& Import::operator=(Import&& other) noexcept = default;
Import::~Import() = default;

detail::ImportData& Import::data() const {
  require(data_ != nullptr, "the import was used or moved from", "read the files again");
  return *data_;
}

std::string Import::describe() const {
  const detail::ImportData& read = data();
  std::string text;
  for (const Source& source : read.edge_sources) text += describe_source(source, read);
  for (const Source& source : read.vertex_sources) text += describe_source(source, read);
  if (!read.events.seconds.empty()) {
    const auto [first, last] = std::ranges::minmax(read.events.seconds);
    text += fmt::format("times from {} to {}\n", Timestamp{first}.to_string(),
                        Timestamp{last}.to_string());
  }
  for (const std::string& row : read.summary.skipped) text += fmt::format("skipped {}\n", row);
  for (const std::string& note : read.summary.notes) text += fmt::format("note: {}\n", note);
  return text;
}

}  // namespace varve
