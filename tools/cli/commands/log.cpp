#include "tools/cli/command.h"
#include "tools/cli/graph_lanes.h"
#include "tools/cli/version_rows.h"
#include "varve/replication.h"

namespace varve::cli {
namespace {

std::map<VersionId, std::string> ref_names(const Database& database) {
  std::map<VersionId, std::string> names;
  const auto add = [&](const VersionId& id, const std::string& name) {
    names[id] += (names[id].empty() ? "" : " ") + name;
  };
  if (const auto head = database.status().head) add(head->id, "HEAD");
  for (const auto& refs : {database.branches(), database.tags(), remote_branches(database)}) {
    for (const auto& [name, id] : refs) add(id, name);
  }
  return names;
}

void print_with_graph(Context& context, const std::vector<Version>& versions,
                      std::map<VersionId, std::string> names) {
  // A person reads the drawing first. A script finds the usual columns where they always are.
  const auto place = [&](auto& cells) { return context.is_table() ? cells.begin() : cells.end(); };
  auto columns = version_columns();
  columns.insert(place(columns), {"graph", "refs"});
  const auto table = context.table(std::move(columns));
  const auto lines = draw_lanes(versions);
  for (std::size_t i = 0; i < versions.size(); ++i) {
    auto row = version_row(context, versions[i]);
    row.insert(place(row), {lines[i], io::text_or_absent(names[versions[i].id])});
    table->add(row);
  }
  table->finish();
}

void log(Context& context) {
  const Arguments& arguments = context.arguments();
  const auto limit = arguments.count("--limit", 0, UINT64_MAX).value_or(SIZE_MAX);
  if (arguments.has("--branches") && (arguments.has("RANGE") || arguments.has("--all"))) {
    throw usage_error("--branches and a range exclude each other", "keep one of them");
  }
  const Database database = context.open();
  const auto versions =
      arguments.has("--branches")
          ? database.log_all_refs(limit)
          : database.log(database.log("HEAD", 1).empty() && !arguments.has("RANGE")
                             ? "HEAD"
                             : range_of(arguments),
                         limit);
  if (arguments.has("--graph")) return print_with_graph(context, versions, ref_names(database));
  const auto table = context.table(version_columns());
  for (const Version& version : versions) table->add(version_row(context, version));
  table->finish();
}

}  // namespace

Command log_command() {
  return {"log",
          "List versions, newest first",
          {{"RANGE", "", "A range, or a version to list with its ancestors (default: HEAD)"},
           {"--all", "", "The same as ::HEAD"},
           {"--branches", "", "All that any branch or tag leads to"},
           {"--graph", "", "Draw the branches and merges, with their names"},
           {"-n,--limit", "N", "List the newest N only"}},
          {"varve log -n 10", "varve log --graph --branches",
           "varve log 'main@{2004-05-01}::main@{2004-06-01}'"},
          log};
}

}  // namespace varve::cli
