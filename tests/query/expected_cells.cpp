#include "tests/query/expected_cells.h"

#include <algorithm>
#include <stdexcept>

#include "storage/util/text.h"

namespace varve::testing {
namespace {

class ExpectedReader {
 public:
  explicit ExpectedReader(std::string_view text) : rest_(text) {}

  Cell value() {
    if (takes("'")) return quoted('\'');
    if (takes("(")) return vertex(0);
    if (takes("[:")) return edge();
    if (takes("<")) return path();
    if (takes("{")) return members();
    if (!takes("[")) return scalar(word(" ,]})"));
    Cell::List items;
    for (; !takes("]"); takes(",")) items.push_back(value());
    return items;
  }

 private:
  bool takes(std::string_view mark) {
    rest_ = storage::trimmed(rest_);
    return rest_.starts_with(mark) && (rest_.remove_prefix(mark.size()), true);
  }

  std::string word(std::string_view ends) {
    if (takes("`")) return quoted('`');
    const std::string_view found = rest_.substr(0, rest_.find_first_of(ends));
    if (found.empty())
      throw std::runtime_error("cannot read the expected value at " + std::string(rest_));
    rest_.remove_prefix(found.size());
    return std::string(found);
  }

  std::string quoted(char quote) {
    std::string text;
    for (; rest_.at(0) != quote; rest_.remove_prefix(1)) {
      const bool escapes = rest_[0] == '\\';
      rest_.remove_prefix(escapes);
      text += escapes && rest_[0] == 'n' ? '\n' : escapes && rest_[0] == 't' ? '\t' : rest_[0];
    }
    rest_.remove_prefix(1);
    return text;
  }

  static Cell scalar(const std::string& text) {
    if (text == "null") return {};
    if (text == "true" || text == "false") return text == "true";
    if (const auto integer = storage::canonical_integer(text)) return *integer;
    return std::stod(text);
  }

  Cell::Map members() {
    Cell::Map map;
    for (; !takes("}"); takes(",")) {
      const std::string name = word(":");
      takes(":");
      map[name] = value();
    }
    return map;
  }

  Properties properties(std::string_view closing) {
    Properties all;
    for (const auto& [name, cell] : takes("{") ? members() : Cell::Map()) {
      const auto* list = std::get_if<Cell::List>(&cell.data);
      Value::List items;
      if (list != nullptr) std::ranges::transform(*list, std::back_inserter(items), &Cell::value);
      all[name] = list != nullptr ? Value(items) : cell.value();
    }
    takes(closing);
    return all;
  }

  Vertex vertex(std::size_t key) {
    Vertex made{key};
    while (takes(":")) made.labels.insert(word(" :{)"));
    made.properties = properties(")");
    return made;
  }

  Edge edge() { return {{0, 0, word(" {]")}, properties("]")}; }

  Path path() {
    takes("(");
    Path made{{vertex(0)}, {}};
    while (!takes(">")) {
      const bool back = takes("<");
      takes("-[:");
      made.edges.push_back(edge());
      made.edges.back().id.source = made.vertices.size() - !back;
      takes(back ? "-(" : "->(");
      made.vertices.push_back(vertex(made.vertices.size()));
    }
    return made;
  }

  std::string_view rest_;
};

}  // namespace

Cell parse_expected(std::string_view text) { return ExpectedReader(text).value(); }

std::string comparable(const Cell& cell, bool ignores_list_order) {
  std::vector<std::string> parts;
  const auto add = [&](const std::string& lead, const Cell& part) {
    parts.push_back(lead + comparable(part, ignores_list_order));
  };
  const auto add_all = [&](const auto& members) {
    for (const auto& [name, member] : members) add(name + "=", member);
  };
  if (const auto* list = std::get_if<Cell::List>(&cell.data)) {
    for (const Cell& item : *list) add("", item);
    if (ignores_list_order) std::ranges::sort(parts);
  } else if (const auto* map = std::get_if<Cell::Map>(&cell.data)) {
    add_all(*map);
  } else if (const auto* vertex = std::get_if<Vertex>(&cell.data)) {
    parts.assign(vertex->labels.begin(), vertex->labels.end());
    add_all(vertex->properties);
  } else if (const auto* edge = std::get_if<Edge>(&cell.data)) {
    parts = {edge->id.type};
    add_all(edge->properties);
  } else if (const auto* path = std::get_if<Path>(&cell.data)) {
    for (const Vertex& each : path->vertices) add("", each);
    for (std::size_t i = 0; i < path->edges.size(); ++i)
      add(path->edges[i].id.source == path->vertices[i].key ? ">" : "<", path->edges[i]);
  } else {
    return cell.value() == Value(-0.0) ? "0.0" : cell.to_string();
  }
  std::string text = std::string(1, "vLMNRP"[cell.data.index()]) + "(";
  for (const std::string& part : parts) text += part + ",";
  return text + ")";
}

}  // namespace varve::testing
