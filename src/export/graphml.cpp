#include <map>

#include <fmt/format.h>

#include "src/export/graph_formats.h"
#include "src/export/schema.h"
#include "src/export/xml_text.h"
#include "src/io/exchange_names.h"
#include "src/io/text_output.h"
#include "storage/model/value_text.h"

namespace varve::io {
namespace {

/// A value as GraphML holds it. What it has no type for is a string, with a type of our own.
struct Datum {
  explicit Datum(const Value& value) : text(value.to_string()) {
    if (value.type() == Value::Type::boolean) types = R"(attr.type="boolean")";
    if (value.type() == Value::Type::integer) types = R"(attr.type="long")";
    if (value.type() == Value::Type::real) types = R"(attr.type="double")";
    if (value.type() == Value::Type::timestamp)
      types = R"(attr.type="string" varve:type="timestamp")";
    if (value.type() != Value::Type::list && xml_can_hold(text)) return;
    types = R"(attr.type="string" varve:type="json")";
    text.clear();
    storage::append_json(text, value, true);
    for (const auto& [raw, escaped] :
         {std::pair("\xef\xbf\xbe", "\\ufffe"), std::pair("\xef\xbf\xbf", "\\uffff")}) {
      for (std::size_t at = text.find(raw); at != std::string::npos; at = text.find(raw, at))
        text.replace(at, 3, escaped);
    }
  }

  std::string text;
  std::string_view types = R"(attr.type="string")";
};

class GraphmlWriter {
 public:
  GraphmlWriter(const Snapshot& snapshot, std::ostream& out) : snapshot_(snapshot), output_(out) {}

  /// The keys come first, so one pass finds them and a second writes the graph.
  void write() {
    output_.text() += fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\" xmlns:varve=\"{}\">\n",
        kXmlNamespace);
    for_each_item([](const std::string&) {});
    output_.text() += fmt::format("  <graph edgedefault=\"{}\">\n",
                                  snapshot_.directed() ? "directed" : "undirected");
    for_each_item([&](const std::string& xml) { output_.text() += xml; });
    output_.text() += "  </graph>\n</graphml>\n";
    output_.finish();
  }

 private:
  void add_datum(const char* owner, std::string_view name, const Value& value) {
    if (value.is_absent()) return;
    const Datum datum(value);
    const auto [key, is_new] = keys_.try_emplace(
        fmt::format(R"(for="{}" attr.name="{}" {})", owner, xml_text(name), datum.types),
        keys_.size());
    if (is_new) output_.text() += fmt::format("  <key id=\"d{}\" {}/>\n", key->second, key->first);
    data_ += fmt::format("<data key=\"d{}\">{}</data>", key->second, xml_text(datum.text));
  }

  std::string element(const char* owner, const std::string& attributes,
                      const Properties& properties) {
    for (const auto& [name, value] : properties)
      add_datum(owner, name_beside({kXmlLabels, kXmlType, kXmlKey, "labelV", "labelE"}, name),
                value);
    if (data_.empty()) return fmt::format("    <{} {}/>\n", owner, attributes);
    return fmt::format("    <{0} {1}>{2}</{0}>\n", owner, attributes, std::exchange(data_, {}));
  }

  void for_each_item(storage::FunctionRef<void(const std::string&)> take) {
    snapshot_.for_each_vertex([&](const Vertex& vertex) {
      if (!vertex.labels.empty())
        add_datum("node", kXmlLabels, Value::List(vertex.labels.begin(), vertex.labels.end()));
      take(element("node", fmt::format("id=\"{}\"", xml_text(vertex.key.to_string())),
                   vertex.properties));
    });
    snapshot_.for_each_edge([&](const Edge& edge) {
      add_datum("edge", kXmlType, text_or_absent(edge.id.type));
      add_datum("edge", kXmlKey, text_or_absent(edge.id.key));
      take(element("edge",
                   fmt::format(R"(source="{}" target="{}")", xml_text(edge.id.source.to_string()),
                               xml_text(edge.id.target.to_string())),
                   edge.properties));
    });
  }

  const Snapshot& snapshot_;
  TextOutput output_;
  std::map<std::string, std::size_t> keys_;  ///< By their attributes.
  std::string data_;
};

}  // namespace

void write_graphml(const Snapshot& snapshot, std::ostream& out) {
  GraphmlWriter(snapshot, out).write();
}

}  // namespace varve::io
