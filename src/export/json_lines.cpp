#include <set>

#include <fmt/format.h>

#include "src/export/graph_formats.h"
#include "src/export/schema.h"
#include "src/io/exchange_names.h"
#include "src/io/text_output.h"
#include "storage/model/value_text.h"
#include "storage/util/text.h"

namespace varve::io {
namespace {

void append_member(std::string& json, std::string_view name, const Value& value) {
  if (value.is_absent()) return;
  storage::append_json_string(json += json.ends_with('{') ? "" : ",", name);
  storage::append_json(json += ':', value, true);
}

void end_with(std::string& json, const Properties& properties) {
  for (const auto& [name, value] : properties)
    append_member(json, name_beside({"src", "dst", "type", "key", "labels"}, name), value);
  json += "}\n";
}

}  // namespace

void write_json_lines(const Snapshot& snapshot, std::ostream& out) {
  const auto needs_a_row = [&](const Vertex& vertex) {
    return !vertex.labels.empty() || !vertex.properties.empty() ||
           snapshot.neighbors(vertex.key, Direction::both).empty();
  };
  bool says_more = !snapshot.directed() || snapshot.version().edge_count == 0;
  snapshot.for_each_vertex(
      [&](const Vertex& vertex) { says_more = says_more || needs_a_row(vertex); });

  TextOutput output(out);
  if (says_more)
    output.text() +=
        fmt::format("{{\"{}\":{{\"directed\":{}}}}}\n", kGraphMember, snapshot.directed());
  snapshot.for_each_edge([&](const Edge& edge) {
    std::string& json = output.text() += '{';
    append_member(json, "src", Value(edge.id.source));
    append_member(json, "dst", Value(edge.id.target));
    append_member(json, "type", text_or_absent(edge.id.type));
    append_member(json, "key", text_or_absent(edge.id.key));
    end_with(json, edge.properties);
  });
  snapshot.for_each_vertex([&](const Vertex& vertex) {
    if (!says_more || !needs_a_row(vertex)) return;
    std::string& json = output.text() += '{';
    append_member(json, "key", Value(vertex.key));
    if (!vertex.labels.empty())
      append_member(json, "labels", Value::List(vertex.labels.begin(), vertex.labels.end()));
    end_with(json, vertex.properties);
  });
  output.finish();
}

}  // namespace varve::io
