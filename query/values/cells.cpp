#include "query/values/cells.h"

#include "query/graph/graph.h"
#include "query/values/compare.h"
#include "storage/util/text.h"

namespace varve::query {

std::string date_text(Date date) {
  return std::string(storage::split(instant_of(date).to_string(), 'T').front());
}

Cell to_cell(const Datum& datum) {
  switch (datum.type()) {
    case Type::date: return date_text(datum.as<Date>());
    case Type::node: return datum.as<Node>().graph->vertex(datum.as<Node>().slot);
    case Type::rel: return datum.as<Rel>().graph->edge(datum.as<Rel>());
    case Type::list: {
      Cell::List items;
      std::ranges::transform(datum.items(), std::back_inserter(items), to_cell);
      return items;
    }
    case Type::map: {
      Cell::Map members;
      for (std::size_t i = 0; i < datum.items().size(); ++i)
        members.emplace(datum.parts().names[i], to_cell(datum.items()[i]));
      return members;
    }
    case Type::walk: {
      Path path;
      for (const Datum& item : datum.items()) {
        if (item.is<Node>())
          path.vertices.push_back(std::get<Vertex>(to_cell(item).data));
        else
          path.edges.push_back(std::get<Edge>(to_cell(item).data));
      }
      return path;
    }
    default: return to_property(datum);
  }
}

Datum from_cell(const Cell& cell, unsigned depth) {
  if (depth > kDeepestValue)
    over_limit({}, "a parameter is nested over 100 deep", "keep it flatter");
  if (const auto* value = std::get_if<Value>(&cell.data)) {
    if (value->type() == Value::Type::text) storage::require_utf8(value->text(), "the parameter");
    return to_datum(*value);
  }
  if (const auto* list = std::get_if<Cell::List>(&cell.data)) {
    std::vector<Datum> items;
    for (const Cell& item : *list) items.push_back(from_cell(item, depth + 1));
    return make_list(std::move(items));
  }
  const auto* map = std::get_if<Cell::Map>(&cell.data);
  if (map == nullptr)
    unsupported({}, "a vertex, an edge or a path as a parameter", "pass its key, and match that");
  std::vector<std::pair<std::string, Datum>> members;
  for (const auto& [name, member] : *map) members.emplace_back(name, from_cell(member, depth + 1));
  return make_map(std::move(members));
}

}  // namespace varve::query
