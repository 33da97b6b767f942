#include <fmt/format.h>

#include "src/export/graph_formats.h"
#include "src/export/schema.h"
#include "src/io/exchange_names.h"
#include "src/io/text_output.h"
#include "storage/util/text.h"

namespace varve::io {
namespace {

std::string dot_text(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c == '\n' ? "\\n" : c == '\r' ? "\\r" : c == '\0' ? "\\0" : std::string(1, c);
  }
  return quoted + '"';
}

/// Graphviz would open a file or make a link by these.
bool is_active(const std::string& name) {
  const std::string lowered = storage::lower_case(name);
  return lowered.ends_with("url") || lowered.ends_with("href") || lowered.ends_with("target") ||
         lowered == "image" || lowered == "shapefile" || lowered == "fontname";
}

void append_attributes(std::string& out, Properties own, const Properties& properties) {
  std::erase_if(own, [](const auto& attribute) { return attribute.second.is_absent(); });
  for (const auto& [name, value] : properties)
    own.emplace(is_active(name) ? std::string(kPropertyPrefix) + name
                                : name_beside({"labels", "type", "key"}, name),
                value);
  const char* lead = " [";
  for (const auto& [name, value] : own)
    out += fmt::format("{}{}={}", std::exchange(lead, ", "), dot_text(name),
                       dot_text(value.to_string()));
  out += own.empty() ? ";\n" : "];\n";
}

}  // namespace

void write_dot(const Snapshot& snapshot, std::ostream& out) {
  TextOutput output(out);
  output.text() += snapshot.directed() ? "digraph {\n" : "graph {\n";
  snapshot.for_each_vertex([&](const Vertex& vertex) {
    append_attributes(output.text() += "  " + dot_text(vertex.key.to_string()),
                      {{"labels", text_or_absent(fmt::to_string(fmt::join(vertex.labels, ";")))}},
                      vertex.properties);
  });
  snapshot.for_each_edge([&](const Edge& edge) {
    std::string& line = output.text() +=
        fmt::format("  {} {} {}", dot_text(edge.id.source.to_string()),
                    snapshot.directed() ? "->" : "--", dot_text(edge.id.target.to_string()));
    append_attributes(
        line, {{"type", text_or_absent(edge.id.type)}, {"key", text_or_absent(edge.id.key)}},
        edge.properties);
  });
  output.text() += "}\n";
  output.finish();
}

}  // namespace varve::io
