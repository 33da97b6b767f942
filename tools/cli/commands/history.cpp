#include <fmt/core.h>
#include "src/io/change_rows.h"
#include "storage/util/text.h"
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

  const auto table = context.table(io::history_columns());
  bool found = false;
  const auto add = [&](const Version& version, const Change& change) {
    table->add(io::history_row(context.id_text(version.id), version, change));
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
           {"--at", "REV", "Up to this version (default: HEAD)"},
           {"--no-edges", "", "Leave out the changes of the vertex's edges"}},
          {"varve history ann", "varve history ann bob --at what-if"},
          history};
}

}  // namespace varve::cli
