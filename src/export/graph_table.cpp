#include "src/export/graph_table.h"

#include <algorithm>

#include <fmt/format.h>

#include "src/export/schema.h"
#include "src/io/exchange_names.h"
#include "storage/model/value_text.h"
#include "storage/util/text.h"

namespace varve::io {
namespace {

constexpr DeclaredType kJsonCells{Value::Type::absent};

class GraphTable {
 public:
  GraphTable(std::vector<TableColumn> fixed, const Schema& schema, const OpenTable& open,
             const TableStyle& style)
      : columns_(std::move(fixed)),
        fixed_(columns_.size()),
        spells_json_(style.tagged && style.format != TableFormat::jsonl) {
    std::vector<std::string> headers;
    headers.reserve(columns_.size() + schema.properties.size());
    for (const TableColumn& column : columns_) headers.push_back(column.header);
    for (const auto& [name, types] : schema.properties) {
      const bool is_plain = types.size() == 1 && *types.begin() != Value::Type::list;
      std::string header = name;
      const auto fixed_headers = std::span(headers).first(fixed_);
      if (std::ranges::count(fixed_headers, name) > 0 || name.starts_with(kPropertyPrefix))
        header.insert(0, kPropertyPrefix);
      columns_.push_back(
          {header, "property", name, is_plain ? DeclaredType{*types.begin()} : kJsonCells});
      headers.push_back(std::move(header));
    }
    table_ = open(std::move(headers));
  }

  void add(std::vector<Value>& row, const Properties& properties) {
    auto next = properties.begin();
    for (const TableColumn& column : std::span(columns_).subspan(fixed_))
      row.push_back(next != properties.end() && next->first == column.property ? (next++)->second
                                                                               : Value());
    for (std::size_t i = 0; spells_json_ && i < row.size(); ++i) {
      if (columns_[i].type != kJsonCells || row[i].is_absent()) continue;
      std::string json;
      storage::append_json(json, row[i], true);
      row[i] = std::move(json);
    }
    table_->add(row);
    row.clear();
  }

  std::vector<TableColumn> finish() && {
    table_->finish();
    return std::move(columns_);
  }

 private:
  std::vector<TableColumn> columns_;
  std::size_t fixed_;
  bool spells_json_;
  std::unique_ptr<TableWriter> table_;
};

OpenTable onto(std::ostream& out, const TableStyle& style) {
  return [&](std::vector<std::string> headers) {
    return TableWriter::open(out, std::move(headers), style);
  };
}

void append_columns(std::string& json, const std::vector<TableColumn>& columns) {
  for (const TableColumn& column : columns) {
    storage::append_json_string(
        json += &column == columns.data() ? "\n    {\"column\": " : ",\n    {\"column\": ",
        column.header);
    json += fmt::format(R"(, "is": "{}")", column.role);
    if (!column.property.empty())
      storage::append_json_string(json += ", \"name\": ", column.property);
    json += column.type ? fmt::format(R"(, "type": "{}"}})", column.type->name()) : "}";
  }
}

}  // namespace

std::vector<TableColumn> tabulate_edges(const Snapshot& snapshot, const OpenTable& open,
                                        const TableStyle& style) {
  const Schema schema = Schema::of_edges(snapshot);
  std::vector<TableColumn> fixed = {{"src", "source"}, {"dst", "target"}};
  if (schema.has_labels) fixed.push_back({"type", "type"});
  if (schema.has_keys) fixed.push_back({"key", "edge key"});
  GraphTable table(std::move(fixed), schema, open, style);
  std::vector<Value> row;
  snapshot.for_each_edge([&](const Edge& edge) {
    row.emplace_back(edge.id.source);
    row.emplace_back(edge.id.target);
    if (schema.has_labels) row.push_back(text_or_absent(edge.id.type));
    if (schema.has_keys) row.push_back(text_or_absent(edge.id.key));
    table.add(row, edge.properties);
  });
  return std::move(table).finish();
}

std::vector<TableColumn> tabulate_vertices(const Snapshot& snapshot, const OpenTable& open,
                                           const TableStyle& style) {
  const Schema schema = Schema::of_vertices(snapshot);
  const bool lists =
      style.format == TableFormat::jsonl || (style.tagged && schema.labels_hold_separator);
  std::vector<TableColumn> fixed = {{"key", "key"}};
  if (schema.has_labels)
    fixed.push_back({"labels", "labels", {}, lists ? std::optional(kJsonCells) : std::nullopt});
  GraphTable table(std::move(fixed), schema, open, style);
  std::vector<Value> row;
  snapshot.for_each_vertex([&](const Vertex& vertex) {
    const Labels& labels = vertex.labels;
    row.emplace_back(vertex.key);
    if (schema.has_labels)
      row.push_back(lists ? Value::List(labels.begin(), labels.end())
                          : text_or_absent(fmt::to_string(fmt::join(labels, ";"))));
    table.add(row, vertex.properties);
  });
  return std::move(table).finish();
}

std::vector<TableColumn> write_edges(const Snapshot& snapshot, std::ostream& out,
                                     const TableStyle& style) {
  return tabulate_edges(snapshot, onto(out, style), style);
}

std::vector<TableColumn> write_vertices(const Snapshot& snapshot, std::ostream& out,
                                        const TableStyle& style) {
  return tabulate_vertices(snapshot, onto(out, style), style);
}

void write_manifest(bool directed, bool raw, const std::vector<TableColumn>& edges,
                    const std::vector<TableColumn>& vertices, std::ostream& out) {
  std::string json = fmt::format(
      "{{\n  \"format\": 1,\n  \"directed\": {},\n  \"raw\": {},\n  \"edges\": [", directed, raw);
  append_columns(json, edges);
  append_columns(json += "\n  ],\n  \"vertices\": [", vertices);
  write_out(out, json + "\n  ]\n}\n");
}

}  // namespace varve::io
