#include "tools/cli/change_rows.h"
#include "src/io/change_files.h"
#include "src/io/change_rows.h"

namespace varve::cli {

void print_changes(Context& context, const Diff& changes) {
  const auto table = context.table(io::change_columns(), true);
  for (const Change& change : changes) table->add(io::change_row(change));
  table->finish();
}

void print_conflicts(Context& context, const std::vector<Conflict>& conflicts) {
  const auto table =
      context.table({io::kConflictColumns.begin(), io::kConflictColumns.end()}, true);
  for (const Conflict& conflict : conflicts) table->add(io::conflict_row(conflict));
  table->finish();
}

}  // namespace varve::cli
