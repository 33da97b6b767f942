#include "src/read/graphml.h"

#include <map>
#include <set>

#include <fmt/format.h>

#include "src/io/exchange_names.h"
#include "src/io/xml_reader.h"
#include "storage/model/validation.h"
#include "storage/util/report_progress.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using storage::in_quotes;

class GraphmlReader final : public io::XmlHandler {
 public:
  explicit GraphmlReader(RowSink& sink) : sink_(sink) {}

  void open(const io::XmlTag& tag) override {
    if (open_.empty() && tag.name != "graphml") {
      sink_.fail(tag.line,
                 fmt::format("it is XML with the root {}, and not GraphML", in_quotes(tag.name)),
                 "save the graph as GraphML or CSV");
    }
    open_.push_back(open_.empty() ? Part::root : part_of(tag));
  }

  void take_text(std::string_view text) override {
    const Part part = open_.back();
    if (part != Part::data && part != Part::caption && part != Part::default_value) return;
    (part == Part::caption ? caption_ : text_) += text;
    if (text_.size() + caption_.size() > storage::kMaxTextBytes)
      sink_.fail(data_line_, "a text is longer than 64 MiB", "shorten it", ErrorKind::limit);
  }

  void close() override {
    const Part part = open_.back();
    open_.pop_back();
    if (part == Part::default_value) key_->default_text = text_;
    if (part == Part::key && key_->default_text) defaults_.push_back(key_);
    if (part == Part::data) close_data();
    // A graph without edges still says which kind it is.
    if (part == Part::graph && directed_.size() == 1 && !has_edges_)
      sink_.say_direction(directed_.back(), graph_line_);
    if (part == Part::graph) directed_.pop_back();
    if (part == Part::item) close_item();
    if (part == Part::root && graphs_ == 0) sink_.note("there is no graph in it");
  }

  /// Throws unless the name is empty, or that of one of the file's keys.
  void require_attribute(const std::string& name, const char* flag) const {
    if (name.empty() ||
        std::ranges::any_of(keys_, [&](const auto& key) { return key.second.name == name; }))
      return;
    sink_.fail(graph_line_, fmt::format("there is no attribute {} for {}", in_quotes(name), flag),
               "give the attr.name of one of its keys");
  }

 private:
  enum class Part { root, key, default_value, graph, item, data, drawing, caption, other };

  struct Attribute {
    std::string name;
    std::string owner;
    io::DeclaredType type;
    std::optional<std::string> default_text = {};
  };

  struct Cell {
    const Attribute* key;
    std::string text;
  };

  /// A node or an edge.
  struct Item {
    std::uint64_t line = 0;
    bool is_edge = false;
    std::string source;
    std::string target;
    std::string id;
    std::string labels;
    bool directed = true;
    std::map<std::string, Cell> cells = {};
    std::string caption = {};
  };

  void note_once(const char* text) {
    if (noted_.insert(text).second) sink_.note(text);
  }

  Part part_of(const io::XmlTag& tag) {
    const Part above = open_.back();
    if (above == Part::data || above == Part::drawing || above == Part::caption) {
      has_markup_ = true;
      const bool is_caption = tag.name == "NodeLabel" || tag.name == "EdgeLabel";
      return is_caption && caption_.empty() ? Part::caption : Part::drawing;
    }
    if (tag.name == "hyperedge")
      sink_.fail(tag.line, "there is a hyperedge, and an edge here has two ends",
                 "write it as a node with an edge to each end");
    if (above == Part::root && tag.name == "key") return open_key(tag);
    if ((above == Part::root || above == Part::item) && tag.name == "graph") return open_graph(tag);
    if (above == Part::graph && (tag.name == "node" || tag.name == "edge")) return open_item(tag);
    if (above == Part::item && tag.name == "data") return open_data(tag);
    if (tag.name == "node" || tag.name == "edge")
      sink_.fail(tag.line, fmt::format("the {} is outside a graph", tag.name),
                 "move it into the <graph> element");
    if (tag.name == "port") note_once("its ports were left out");
    if (above == Part::graph && tag.name == "data")
      note_once("the data of the graph as a whole was left out");
    text_.clear();
    return above == Part::key && tag.name == "default" ? Part::default_value : Part::other;
  }

  Part open_key(const io::XmlTag& tag) {
    const std::string_view type_name =
        tag.find("type", io::kXmlNamespace).value_or(tag.find("attr.type").value_or("string"));
    const auto type = io::DeclaredType::named(type_name);
    if (!type) note_once("attributes of types that GraphML does not have were kept as text");
    const auto [entry, is_new] =
        keys_.try_emplace({tag.text("id"), std::string(tag.find("for").value_or("all"))});
    if (!is_new)
      sink_.fail(tag.line, fmt::format("the key {} is declared twice", in_quotes(tag.text("id"))),
                 "give each its own id");
    key_ = &entry->second;
    *key_ = {std::string(tag.find("attr.name").value_or(entry->first.first)), entry->first.second,
             type.value_or(io::DeclaredType())};
    if (tag.find("yfiles.type")) key_->name.clear();
    return Part::key;
  }

  Part open_graph(const io::XmlTag& tag) {
    if (directed_.empty() && ++graphs_ > 1)
      sink_.fail(tag.line, "there is a second graph", "put each graph into a file of its own");
    if (!directed_.empty()) note_once("its nested graphs were taken as one");
    const auto word = tag.find("edgedefault");
    directed_.push_back(word ? word != "undirected" : directed_.empty() || directed_.back());
    graph_line_ = tag.line;
    return Part::graph;
  }

  Part open_item(const io::XmlTag& tag) {
    const bool is_edge = tag.name == "edge";
    const auto directed = tag.find("directed");
    items_.push_back(
        {tag.line, is_edge, tag.text(is_edge ? "source" : "id"), tag.text("target"), tag.text("id"),
         tag.text("labels"),
         directed ? directed == "true" || directed == "1" : static_cast<bool>(directed_.back())});
    return Part::item;
  }

  Part open_data(const io::XmlTag& tag) {
    auto key = keys_.find({tag.text("key"), items_.back().is_edge ? "edge" : "node"});
    if (key == keys_.end()) key = keys_.find({tag.text("key"), "all"});
    // Some writers declare no keys, and mean the name.
    if (key == keys_.end()) {
      note_once("data whose key is not declared was kept as text");
      key =
          keys_.try_emplace({tag.text("key"), "all"}, Attribute{tag.text("key"), "all", {}}).first;
    }
    key_ = &key->second;
    data_line_ = tag.line;
    text_.clear();
    caption_.clear();
    has_markup_ = false;
    return Part::data;
  }

  void close_data() {
    Item& item = items_.back();
    if (has_markup_ || key_->name.empty()) {
      note_once("its drawing was left out, but for captions, which are the property 'label'");
      if (item.caption.empty()) item.caption = storage::trimmed(caption_);
    } else if (!item.cells.emplace(key_->name, Cell{key_, text_}).second) {
      sink_.fail(data_line_, fmt::format("the attribute {} is given twice", in_quotes(key_->name)),
                 "keep one of the two");
    }
  }

  std::optional<Value> read(const Cell& cell) {
    const io::DeclaredType& type = cell.key->type;
    auto value =
        type.read(type.type == Value::Type::text ? cell.text : storage::trimmed(cell.text));
    if (!value) {
      sink_.reject(fmt::format("{} of {} is not of its type, {}", in_quotes(cell.text),
                               in_quotes(cell.key->name), type.name()),
                   "correct it, or the attr.type of its key");
    }
    return value;
  }

  /// Takes out the first of these attributes that the item has.
  Value take(Item& item, std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) {
      if (const auto cell = item.cells.extract(std::string(name)))
        return read(cell.mapped()).value_or(Value());
    }
    return {};
  }

  void start_edge(Item& item) {
    const ImportOptions& options = sink_.options();
    const std::string type = take(item, {options.type_column, io::kXmlType, "labelE"}).to_string();
    std::string key = take(item, {options.edge_key_column, io::kXmlKey}).to_string();
    if (key.empty() && options.edge_key_column == "id")
      key = item.id;
    else if (!item.id.empty())
      note_once("the ids of its edges were left out; --edge-key id keeps them");
    if (!sink_.rejected()) sink_.start(item.line, type, key);
  }

  void start_node(Item& item) {
    const Value given = take(item, {io::kXmlLabels, "labelV"});
    std::string labels = joined_labels(given).value_or(given.to_string());
    // Neo4j writes them as ":Person:Actor", both in the tag and as data.
    if (!item.labels.empty()) item.cells.erase("labels");
    labels += item.labels.empty() ? "" : std::string(1, kLabelSeparator);
    std::ranges::replace_copy(item.labels, std::back_inserter(labels), ':', kLabelSeparator);
    if (!sink_.rejected()) sink_.start(item.line, labels);
  }

  void close_item() {
    Item item = std::move(items_.back());
    items_.pop_back();
    for (const Attribute* key : defaults_) {
      if (!key->name.empty() &&
          (key->owner == "all" || key->owner == (item.is_edge ? "edge" : "node")))
        item.cells.try_emplace(key->name, Cell{key, *key->default_text});
    }
    sink_.start(item.line);
    item.is_edge ? start_edge(item) : start_node(item);
    if (!item.caption.empty() && !item.cells.contains("label"))
      sink_.add_property("label", item.caption);
    for (const auto& [name, cell] : item.cells) {
      if (auto value = read(cell))
        sink_.add_property(std::string(io::without_property_prefix(name)), std::move(*value));
    }
    item.is_edge ? sink_.add_edge(item.source, item.target, item.directed)
                 : sink_.add_vertex(item.source);
    has_edges_ |= item.is_edge;
  }

  RowSink& sink_;
  std::vector<Part> open_;
  std::map<std::pair<std::string, std::string>, Attribute> keys_;  ///< By id and owner.
  std::vector<const Attribute*> defaults_;
  std::vector<bool> directed_;
  std::vector<Item> items_;
  std::set<std::string_view> noted_;
  Attribute* key_ = nullptr;
  std::string text_;
  std::string caption_;
  std::uint64_t data_line_ = 0;
  std::uint64_t graph_line_ = 0;
  int graphs_ = 0;
  bool has_markup_ = false;
  bool has_edges_ = false;
};

}  // namespace

void read_graphml(io::TextDecoder& text, RowSink& sink) {
  GraphmlReader reader(sink);
  io::read_xml(text, reader, [&] {
    storage::report_progress(sink.options().progress,
                             {"Reading", text.file().position(), text.file().size()});
  });
  reader.require_attribute(sink.options().type_column, "--type");
  if (sink.options().edge_key_column != "id")
    reader.require_attribute(sink.options().edge_key_column, "--edge-key");
}

}  // namespace varve::importing
