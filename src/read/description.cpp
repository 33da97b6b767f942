#include "src/read/description.h"

#include <algorithm>

#include <fmt/format.h>

#include "src/io/row_scanner.h"
#include "src/read/findings.h"
#include "src/read/formats.h"
#include "src/read/raw_cells.h"
#include "storage/model/value_text.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using storage::in_quotes;

constexpr std::size_t kRowsShown = 3;

std::string role_of(std::size_t column, const Source& source, const detail::ImportData& data) {
  const Layout& layout = source.layout;
  const bool edges = layout.kind == FileKind::edges;
  const auto spaced = [](const char* role, const std::string& prefix) {
    return prefix.empty() ? role : fmt::format("{}, after {}", role, in_quotes(prefix));
  };
  if (column == layout.source) return spaced(edges ? "source" : "key", layout.source_prefix);
  if (column == layout.target) return spaced("target", layout.target_prefix);
  if (column == layout.type) return edges ? "type" : "labels";
  if (column == layout.edge_key) return "edge key";
  if (column == layout.op) return "operation";
  if (column == layout.direction) return "direction";
  if (column == layout.time) return fmt::format("time, as {}", layout.time_format->name());
  if (layout.format == ImportFormat::jsonl) return "property " + in_quotes(layout.names[column]);
  const auto position = static_cast<std::size_t>(std::ranges::find(layout.properties, column) -
                                                 layout.properties.begin());
  if (position == layout.properties.size()) return "left out";
  const PropertyColumn& property = data.properties[source.property_of_column[position]];
  return fmt::format("property {}, {}", in_quotes(property.name), property.type.name());
}

std::string describe_cells(storage::Row row, const detail::ImportData& data) {
  const RawCells cells(data.cells[row]);
  std::string text;
  for (const std::string_view label : storage::split(cells.type, kLabelSeparator))
    text += label.empty() ? "" : " :" + storage::printable(label);
  if (!cells.key.empty()) text += " key " + in_quotes(cells.key);
  const auto add = [&](std::string_view name, const Value& value) {
    std::string json;
    storage::append_json(json, value, false);
    text += fmt::format(" {}={}", storage::printable(name), storage::printable(json.substr(0, 80)));
  };
  cells.for_each_property(
      [&](std::uint32_t property, std::string_view cell) {
        add(data.properties[property].name, data.properties[property].type.convert(cell));
      },
      add);
  return text;
}

std::string describe_rows(const Source& source, const detail::ImportData& data) {
  const auto key = [&](storage::KeyId id) { return in_quotes(data.keys[id].to_key().to_string()); };
  const storage::Facts& vertices =
      source.layout.kind == FileKind::vertices ? data.vertices : data.own_vertices;
  std::string text;
  for (std::size_t i = source.first_vertex;
       i < source.first_vertex + std::min(kRowsShown, source.vertex_count); ++i)
    text += fmt::format("  vertex {}{}\n", key(storage::target_of(vertices.ends[i])),
                        describe_cells(vertices.row(i), data));
  const storage::Events& events = data.events;
  for (std::size_t i = source.first_row;
       i < source.first_row + std::min(kRowsShown, source.row_count); ++i) {
    text += fmt::format(
        "  {} {} to {}{}{}\n", events.op(i) == storage::Events::Op::remove ? "remove" : "edge",
        key(storage::source_of(events.edges.ends[i])),
        key(storage::target_of(events.edges.ends[i])),
        source.layout.time ? " at " + Timestamp{events.seconds[i], data.nanoseconds[i]}.to_string()
                           : "",
        describe_cells(events.edges.row(i), data));
  }
  return text;
}

std::string describe_source(const Source& source, const detail::ImportData& data) {
  const Layout& layout = source.layout;
  std::string text = fmt::format("{}: {} of {} in {}", source.name,
                                 storage::counted(source.row_count + source.vertex_count, "row"),
                                 format_name(layout.format), source.encoding);
  if (layout.format == ImportFormat::delimited) {
    text += fmt::format(
        ", separated by {}, {}",
        layout.separator == io::kBlanks ? "spaces or tabs" : in_quotes({&layout.separator, 1}),
        layout.has_header ? "with a header" : "no header");
  }
  text += '\n';
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    text += fmt::format("  column {}: {:<32}", column + 1, role_of(column, source, data));
    for (const auto& row : layout.first_rows)
      text += " " + in_quotes(column < row.size() ? row[column] : "");
    text += '\n';
  }
  return text + describe_rows(source, data);
}

}  // namespace

std::string describe(const detail::ImportData& data) {
  std::string text;
  for (const Source& source : data.edge_sources) text += describe_source(source, data);
  for (const Source& source : data.vertex_sources) text += describe_source(source, data);
  text += is_directed(data).value_or(true) ? "a new database would be directed\n"
                                           : "a new database would be undirected\n";
  if (!data.events.seconds.empty()) {
    const auto [first, last] = std::ranges::minmax(data.events.seconds);
    text += fmt::format("times from {} to {}\n", Timestamp{first}.to_string(),
                        Timestamp{last}.to_string());
  }
  for (const std::string& row : data.summary.skipped) text += fmt::format("skipped {}\n", row);
  for (const std::string& note : data.summary.notes) text += fmt::format("note: {}\n", note);
  return text;
}

}  // namespace varve::importing
