#include "tools/cli/change_rows.h"

#include "src/io/change_files.h"

namespace varve::cli {
namespace {

/// The cells that say what a Change or a Conflict is about.
template <class Row>
std::vector<Value> place_cells(const char* what, const Row& row) {
  return {what,
          row.target ? "edge" : "vertex",
          Value(row.source),
          row.target ? Value(*row.target) : Value(),
          io::text_or_absent(row.type),
          io::text_or_absent(row.key),
          io::text_or_absent(row.property)};
}

}  // namespace

std::vector<std::string> change_columns() {
  return {io::kChangeColumns.begin(), io::kChangeColumns.end()};
}

std::vector<Value> change_row(const Change& change) {
  auto row = place_cells(io::kActionWords.at(static_cast<std::size_t>(change.action)), change);
  row.insert(row.end(), {change.old_value, change.new_value});
  return row;
}

void print_changes(Context& context, const Diff& changes) {
  const auto table = context.table(change_columns(), true);
  for (const Change& change : changes) table->add(change_row(change));
  table->finish();
}

void print_conflicts(Context& context, const std::vector<Conflict>& conflicts) {
  const auto table =
      context.table({io::kConflictColumns.begin(), io::kConflictColumns.end()}, true);
  for (const Conflict& conflict : conflicts) {
    auto row =
        place_cells(io::kConflictWords.at(static_cast<std::size_t>(conflict.kind)), conflict);
    const Value take =
        io::text_or_absent(io::kTakeWords.at(static_cast<std::size_t>(conflict.take)));
    row.insert(row.end(), {conflict.base, conflict.ours, conflict.theirs, take, conflict.value});
    table->add(row);
  }
  table->finish();
}

}  // namespace varve::cli
