#include "src/io/graph_table.h"

#include <algorithm>
#include <set>

namespace varve::io {
namespace {

using Names = std::set<std::string, std::less<>>;

void collect_names(const Properties& properties, Names& names) {
  for (const auto& property : properties) names.insert(property.first);
}

/// A property that shares a name with a fixed column gets a prefix.
void add_property_columns(const Names& names, std::vector<std::string>& columns) {
  const Names fixed(columns.begin(), columns.end());
  for (std::string name : names) {
    for (bool taken = fixed.contains(name); taken; taken = names.contains(name))
      name.insert(0, "property:");
    columns.push_back(std::move(name));
  }
}

void add_property_cells(const Names& names, const Properties& properties, std::vector<Value>& row) {
  auto next = properties.begin();
  for (const std::string& name : names) {
    row.push_back(next != properties.end() && next->first == name ? (next++)->second : Value());
  }
}

Value labels_cell(const Labels& labels, TableFormat format) {
  if (format == TableFormat::jsonl) return Value::List(labels.begin(), labels.end());
  std::string joined;
  for (const std::string& label : labels) joined += (joined.empty() ? "" : ";") + label;
  return text_or_absent(joined);
}

}  // namespace

void write_edges(const Snapshot& snapshot, std::ostream& out, const TableStyle& style) {
  Names names;
  bool has_types = false;
  bool has_keys = false;
  snapshot.for_each_edge([&](const Edge& edge) {
    has_types |= !edge.id.type.empty();
    has_keys |= !edge.id.key.empty();
    collect_names(edge.properties, names);
  });
  std::vector<std::string> columns = {"src", "dst"};
  if (has_types) columns.emplace_back("type");
  if (has_keys) columns.emplace_back("key");
  add_property_columns(names, columns);

  const auto table = TableWriter::open(out, std::move(columns), style);
  std::vector<Value> row;
  snapshot.for_each_edge([&](const Edge& edge) {
    row.clear();
    row.emplace_back(edge.id.source);
    row.emplace_back(edge.id.target);
    if (has_types) row.push_back(text_or_absent(edge.id.type));
    if (has_keys) row.push_back(text_or_absent(edge.id.key));
    add_property_cells(names, edge.properties, row);
    table->add(row);
  });
  table->finish();
}

void write_vertices(const Snapshot& snapshot, std::ostream& out, const TableStyle& style) {
  Names names;
  bool has_labels = false;
  snapshot.for_each_vertex([&](const Vertex& vertex) {
    has_labels |= !vertex.labels.empty();
    collect_names(vertex.properties, names);
  });
  std::vector<std::string> columns = {"key"};
  if (has_labels) columns.emplace_back("labels");
  add_property_columns(names, columns);

  const auto table = TableWriter::open(out, std::move(columns), style);
  snapshot.for_each_vertex([&](const Vertex& vertex) {
    std::vector<Value> row = {Value(vertex.key)};
    if (has_labels) row.push_back(labels_cell(vertex.labels, style.format));
    add_property_cells(names, vertex.properties, row);
    table->add(row);
  });
  table->finish();
}

}  // namespace varve::io
