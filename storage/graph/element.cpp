#include "storage/graph/element.h"

#include <fmt/core.h>

#include <tuple>

#include "storage/graph/element_changes.h"
#include "storage/graph/record.h"
#include "storage/model/validation.h"

namespace varve::storage {

Element Element::edge(Ends ends, std::string_view record) {
  return {true, ends, std::string(edge_identity(record))};
}

RecordView Element::find_in(const LayeredGraph& graph) const {
  return is_edge ? graph.find_edge(ends, identity) : graph.find_vertex(target_of(ends));
}

void for_each_changed_element(const Changes& changes,
                              FunctionRef<void(const Element&, RecordView, RecordView)> visit) {
  const auto record = [&](Row row) { return row == kNoRow ? RecordView() : changes.records[row]; };
  for_each_changed_vertex(changes, [&](const ElementChange& vertex) {
    visit(Element::vertex(target_of(vertex.ends)), record(vertex.before), record(vertex.after));
  });
  for_each_changed_edge(changes, [&](const ElementChange& edge) {
    visit(Element::edge(edge.ends, changes.records[std::min(edge.before, edge.after)]),
          record(edge.before), record(edge.after));
  });
}

void add_change(Changes& changes, const Element& element, RecordView before, RecordView after) {
  const auto facts = element.is_edge ? &FactSet::edges : &FactSet::vertices;
  if (before) (changes.removed.*facts).add(element.ends, changes.records.add(*before));
  if (after) (changes.added.*facts).add(element.ends, changes.records.add(*after));
}

Change name_of_edge(KeyView source, KeyView target, std::string_view record, const Names& names) {
  EdgeId id = decode_edge(source, target, edge_identity(record), names).id;
  return {{}, std::move(id.source), std::move(id.target), std::move(id.type), std::move(id.key)};
}

Change name_of(const Element& element, const Names& names, bool directed) {
  KeyView target = names.keys[target_of(element.ends)];
  if (!element.is_edge) return {.source = target.to_key()};
  KeyView source = names.keys[source_of(element.ends)];
  if (!directed && target < source) std::swap(source, target);
  return name_of_edge(source, target, element.identity, names);
}

std::string describe(const Change& name) {
  const std::string source = in_quotes(name.source.to_string());
  if (!name.target) return "the vertex " + source;
  std::string text = fmt::format("the edge {} to {}", source, in_quotes(name.target->to_string()));
  if (!name.type.empty()) text += " of type " + in_quotes(name.type);
  if (!name.key.empty()) text += " with key " + in_quotes(name.key);
  return text;
}

bool precedes(const Change& a, const Change& b) {
  if (a.target.has_value() != b.target.has_value()) return !a.target;
  return std::tie(a.source, a.target, a.type, a.key) < std::tie(b.source, b.target, b.type, b.key);
}

std::vector<Change> rows_between(Change name, RecordView before, RecordView after,
                                 const Names& names) {
  using Action = Change::Action;
  name.action = !before ? Action::add : !after ? Action::remove : Action::change;
  std::vector<Change> rows;
  if (name.action != Action::change) rows.push_back(name);
  const auto add = [&](std::string_view property, Value old_value, Value new_value) {
    Change& row = rows.emplace_back(name);
    row.property = property;
    row.old_value = std::move(old_value);
    row.new_value = std::move(new_value);
  };
  const Vertex was = decode_vertex({}, before.value_or(""), names);
  const Vertex now = decode_vertex({}, after.value_or(""), names);
  if (!name.target) {  // An edge's one label is its type.
    for (const std::string& label : was.labels) {
      if (!now.labels.contains(label)) add(kLabelProperty, label, {});
    }
    for (const std::string& label : now.labels) {
      if (!was.labels.contains(label)) add(kLabelProperty, {}, label);
    }
  }
  std::map<std::string_view, std::pair<Value, Value>> values;
  for (const auto& [property, value] : was.properties) values[property].first = value;
  for (const auto& [property, value] : now.properties) values[property].second = value;
  for (auto& [property, pair] : values) {
    if (pair.first != pair.second) add(property, std::move(pair.first), std::move(pair.second));
  }
  return rows;
}

}  // namespace varve::storage
