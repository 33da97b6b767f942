#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <cmath>

#include "src/export/graph_formats.h"
#include "src/export/schema.h"
#include "src/export/xml_text.h"
#include "src/io/text_output.h"
#include "storage/model/iso_time.h"
#include "storage/util/text.h"
#include "varve/diff.h"

namespace varve::io {
namespace {

/// A value from one version up to another, by their positions.
struct Spell {
  std::size_t from;
  std::size_t to;
  Value value;
};

/// An element's spells by attribute. Those of its own presence have the empty name.
using Life = std::map<std::string, std::vector<Spell>>;

class GexfWriter {
 public:
  GexfWriter(std::vector<Timestamp> times, bool directed, std::ostream& out)
      : times_(std::move(times)), directed_(directed), output_(out) {
    in_days_ = std::ranges::all_of(times_, [](Timestamp time) {
      return time.seconds % storage::kSecondsPerDay == 0 && time.nanoseconds == 0;
    });
  }

  void take(std::size_t at, const Key& key, const std::optional<Vertex>& vertex) {
    Properties values = vertex ? named(vertex->properties) : Properties();
    if (vertex && !vertex->labels.empty())
      values["labels"] = fmt::to_string(fmt::join(vertex->labels, ";"));
    live(at, std::move(values), vertex_schema_, vertices_[key]);
  }

  void take(std::size_t at, const EdgeId& id, const std::optional<Edge>& edge) {
    Properties values = edge ? named(edge->properties) : Properties();
    if (edge && !id.type.empty()) values["type"] = id.type;
    if (edge && !id.key.empty()) values["edge key"] = id.key;
    live(at, std::move(values), edge_schema_, edges_[id]);
  }

  void write() {
    output_.text() += fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<gexf xmlns=\"http://www.gexf.net/1.2draft\" "
        "version=\"1.2\">\n"
        "  <graph defaultedgetype=\"{}\" mode=\"{}\"{}>\n",
        directed_ ? "directed" : "undirected", mode(),
        !is_dynamic() ? ""
        : in_days_    ? " timeformat=\"date\""
                      : " timeformat=\"double\"");
    const auto vertex_ids = declare("node", vertex_schema_);
    const auto edge_ids = declare("edge", edge_schema_);
    output_.text() += "    <nodes>\n";
    for (const auto& [key, life] : vertices_)
      write_item("node", fmt::format(R"(id="{0}" label="{0}")", xml_text(key.to_string())), life,
                 vertex_ids);
    output_.text() += "    </nodes>\n    <edges>\n";
    std::size_t number = 0;
    for (const auto& [id, life] : edges_) {
      // Gephi keeps parallel edges apart by their kind.
      const std::string kind =
          id.type.empty() && id.key.empty()
              ? ""
              : fmt::format(" kind=\"{}\"",
                            xml_text(id.key.empty() ? id.type : id.type + "#" + id.key));
      write_item(
          "edge",
          fmt::format(R"(id="{}" source="{}" target="{}"{})", number++,
                      xml_text(id.source.to_string()), xml_text(id.target.to_string()), kind),
          life, edge_ids);
    }
    output_.text() += "    </edges>\n  </graph>\n</gexf>\n";
    output_.finish();
  }

 private:
  using Ids = std::map<std::string, std::string, std::less<>>;

  bool is_dynamic() const { return times_.size() > 1; }
  const char* mode() const { return is_dynamic() ? "dynamic" : "static"; }

  static Properties named(const Properties& properties) {
    Properties values = {{"", true}};
    for (const auto& [name, value] : properties)
      values[name_beside({"labels", "type", "key", "edge key"}, name)] = value;
    return values;
  }

  void live(std::size_t at, Properties values, Schema& schema, Life& life) const {
    schema.add(values);
    for (auto& [name, spells] : life) {
      if (spells.back().to != times_.size()) continue;
      const auto now = values.find(name);
      if (now != values.end() && now->second == spells.back().value)
        values.erase(now);
      else
        spells.back().to = at;
    }
    for (auto& [name, value] : values) life[name].push_back({at, times_.size(), std::move(value)});
  }

  Ids declare(const char* owner, const Schema& schema) {
    Ids ids;
    std::string xml;
    for (const auto& [name, types] : schema.properties) {
      if (name.empty()) continue;
      const auto only = [&all = types](const std::set<Value::Type>& these) {
        return std::ranges::includes(these, all);
      };
      const bool is_number = only({Value::Type::integer, Value::Type::real});
      const bool is_weight = name == "weight" && is_number && &schema == &edge_schema_;
      const char* type = only({Value::Type::boolean})                 ? "boolean"
                         : only({Value::Type::integer}) && !is_weight ? "long"
                         : is_number                                  ? "double"
                                                                      : "string";
      const std::string id = is_weight ? name : fmt::format("a{}", ids.size());
      ids[name] = id;
      if (!is_weight || is_dynamic())
        xml += fmt::format("      <attribute id=\"{}\" title=\"{}\" type=\"{}\"/>\n", id,
                           xml_text(name), type);
    }
    if (!xml.empty())
      output_.text() += fmt::format(
          "    <attributes class=\"{}\" mode=\"{}\">\n{}    </attributes>\n", owner, mode(), xml);
    return ids;
  }

  /// GEXF's ends count as inside, so a spell ends just before the next version.
  std::string span_of(const Spell& spell) const {
    if (!is_dynamic()) return {};
    const bool lasts = spell.to == times_.size();
    const Timestamp start = times_[spell.from];
    const Timestamp end = times_[spell.to - lasts];
    if (in_days_) {
      const auto day = [](std::int64_t seconds) {
        return std::string(storage::split(Timestamp{seconds}.to_string(), 'T').front());
      };
      return fmt::format(R"( start="{}" end="{}")", day(start.seconds), day(end.seconds - !lasts));
    }
    const auto seconds = [](Timestamp time) {
      return static_cast<double>(time.seconds) + time.nanoseconds / 1e9;
    };
    return fmt::format(
        R"( start="{}" end="{}")", seconds(start),
        std::max(seconds(start), std::nextafter(seconds(end), lasts ? seconds(end) : -HUGE_VAL)));
  }

  void write_item(const char* owner, std::string attributes, const Life& life, const Ids& ids) {
    std::string values;
    std::string spells;
    for (const auto& [name, list] : life) {
      for (const Spell& spell : list) {
        const std::string text = xml_text(spell.value.to_string());
        if (name.empty())
          spells += is_dynamic() ? fmt::format("<spell{}/>", span_of(spell)) : "";
        else if (ids.at(name) == "weight" && !is_dynamic())
          attributes += fmt::format(" weight=\"{}\"", text);
        else
          values += fmt::format(R"(<attvalue for="{}" value="{}"{}/>)", ids.at(name), text,
                                span_of(spell));
      }
    }
    output_.text() += fmt::format("      <{0} {1}>{2}{3}</{0}>\n", owner, attributes,
                                  values.empty() ? "" : "<attvalues>" + values + "</attvalues>",
                                  spells.empty() ? "" : "<spells>" + spells + "</spells>");
  }

  std::vector<Timestamp> times_;
  bool directed_;
  bool in_days_;
  TextOutput output_;
  std::map<Key, Life> vertices_;
  std::map<EdgeId, Life> edges_;
  Schema vertex_schema_;
  Schema edge_schema_;
};

}  // namespace

void write_gexf(std::span<const Version> versions,
                storage::FunctionRef<Snapshot(const Version&)> open, std::ostream& out) {
  // Of versions with one time, a timeline can show only the last.
  std::vector<const Version*> shown;
  std::vector<Timestamp> times;
  for (const Version& version : versions) {
    if (!times.empty() && times.back() == version.time)
      shown.pop_back();
    else
      times.push_back(version.time);
    shown.push_back(&version);
  }
  Snapshot now = open(*shown.front());
  GexfWriter writer(std::move(times), now.directed(), out);
  now.for_each_vertex([&](const Vertex& vertex) { writer.take(0, vertex.key, vertex); });
  now.for_each_edge([&](const Edge& edge) { writer.take(0, edge.id, edge); });
  for (std::size_t at = 1; at < shown.size(); ++at) {
    const Snapshot before = std::exchange(now, open(*shown[at]));
    for (const Change& change : diff(before, now)) {
      if (change.action != Change::Action::change && !change.property.empty()) continue;
      if (!change.target) {
        writer.take(at, change.source, now.vertex(change.source));
      } else {
        const EdgeId id{change.source, *change.target, change.type, change.key};
        writer.take(at, id, now.edge(id));
      }
    }
  }
  writer.write();
}

}  // namespace varve::io
