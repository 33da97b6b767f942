#include "tools/cli/command.h"
#include "tools/cli/version_rows.h"

namespace varve::cli {
namespace {

void log(Context& context) {
  const Arguments& arguments = context.arguments();
  const auto limit = arguments.count("--limit", 0, UINT64_MAX).value_or(SIZE_MAX);
  const auto versions = context.open().log(range_of(arguments), limit);
  const auto table = context.table(version_columns());
  for (const Version& version : versions) table->add(version_row(context, version));
  table->finish();
}

}  // namespace

Command log_command() {
  return {"log",
          "List versions, newest first",
          {{"RANGE", "", "A range, or a version to list with its ancestors: HEAD"},
           {"--all", "", "The same as ::HEAD"},
           {"-n,--limit", "N", "List the newest N only"}},
          {"varve log -n 10", "varve log 'main@{2004-05-01}::main@{2004-06-01}'"},
          log};
}

}  // namespace varve::cli
