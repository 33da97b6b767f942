#include "src/io/change_rows.h"
#include "tools/cli/change_rows.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void compare(Context& context) {
  const Arguments& arguments = context.arguments();
  const Database database = context.open();
  const Snapshot from = database.snapshot(arguments.text("A"));
  const Diff changes = diff(from, database.snapshot(arguments.text("B", "HEAD")));
  if (!arguments.has("--stat")) return print_changes(context, changes);
  const auto table = context.table(io::stat_columns());
  for (const auto& row : io::stat_rows(changes.stat())) table->add(row);
  table->finish();
}

}  // namespace

Command diff_command() {
  return {"diff",
          "List what differs between two versions",
          {{"A", "", "The version to start from", Parameter::Count::required},
           {"B", "", "The version to end at (default: HEAD)"},
           {"--stat", "", "Count the changes instead"}},
          {"varve diff HEAD~7 HEAD --stat", "varve diff main what-if"},
          compare};
}

}  // namespace varve::cli
