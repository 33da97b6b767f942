#include "src/io/change_rows.h"
#include "src/io/change_files.h"
#include "src/io/table_writer.h"

namespace varve::io {
namespace {

/// The cells that say what a Change or a Conflict is about.
template <class Row>
std::vector<Value> place_cells(const char* what, const Row& row) {
  return {what,
          row.target ? "edge" : "vertex",
          Value(row.source),
          row.target ? Value(*row.target) : Value(),
          text_or_absent(row.type),
          text_or_absent(row.key),
          text_or_absent(row.property)};
}

}  // namespace

std::vector<std::string> change_columns() { return {kChangeColumns.begin(), kChangeColumns.end()}; }

std::vector<Value> change_row(const Change& change) {
  auto row = place_cells(kActionWords.at(static_cast<std::size_t>(change.action)), change);
  row.insert(row.end(), {change.old_value, change.new_value});
  return row;
}

std::vector<std::string> stat_columns() { return {"kind", "added", "removed", "changed"}; }

std::vector<std::vector<Value>> stat_rows(const DiffStat& stat) {
  const auto& [vertices, edges] = stat;
  return {{"vertex", vertices.added, vertices.removed, vertices.changed},
          {"edge", edges.added, edges.removed, edges.changed}};
}

std::vector<std::string> history_columns() {
  auto columns = change_columns();
  columns.insert(columns.begin(), {"version", "time"});
  columns.insert(columns.end(), {"author", "message"});
  return columns;
}

std::vector<Value> history_row(std::string id, const Version& version, const Change& change) {
  auto row = change_row(change);
  row.insert(row.begin(), {std::move(id), version.time});
  row.insert(row.end(), {version.author, version.message});
  return row;
}

std::vector<Value> conflict_row(const Conflict& conflict) {
  auto row = place_cells(kConflictWords.at(static_cast<std::size_t>(conflict.kind)), conflict);
  const Value take = text_or_absent(kTakeWords.at(static_cast<std::size_t>(conflict.take)));
  row.insert(row.end(), {conflict.base, conflict.ours, conflict.theirs, take, conflict.value});
  return row;
}

}  // namespace varve::io
