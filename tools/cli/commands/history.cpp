#include <fmt/core.h>
#include "storage/util/text.h"
#include "tools/cli/change_rows.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void history(Context& context) {
  const Arguments& arguments = context.arguments();
  HistoryOptions options{.revision = arguments.text("--at", "HEAD"),
                         .edges = !arguments.has("--no-edges")};
  if (arguments.has("DST")) options.target = arguments.text("DST");
  if (options.target && !options.edges)
    throw usage_error("DST and --no-edges exclude each other", "keep one of them");

  auto columns = change_columns();
  columns.insert(columns.begin(), {"version", "time"});
  columns.insert(columns.end(), {"author", "message"});
  const auto table = context.table(std::move(columns));
  bool found = false;
  const auto add = [&](const Version& version, const Change& change) {
    auto row = change_row(change);
    row.insert(row.begin(), {context.id_text(version.id), version.time});
    row.insert(row.end(), {version.author, version.message});
    table->add(row);
    found = true;
  };
  context.open().history(arguments.text("KEY"), add, options);
  table->finish();
  if (found) return;
  const std::string key = storage::in_quotes(arguments.text("KEY"));
  context.say(fmt::format("note: no version up to {} has {}", storage::printable(options.revision),
                          options.target ? fmt::format("an edge from {} to {}", key,
                                                       storage::in_quotes(arguments.text("DST")))
                                         : "the vertex " + key));
}

}  // namespace

Command history_command() {
  return {"history",
          "List the changes of a vertex or an edge, oldest first",
          {{"KEY", "", "The vertex, or the edge's source", Parameter::Count::required},
           {"DST", "", "The edge's target"},
           {"--at", "REV", "Up to this version: HEAD"},
           {"--no-edges", "", "Leave out the changes of the vertex's edges"}},
          {"varve history ann", "varve history ann bob --at what-if"},
          history};
}

}  // namespace varve::cli
