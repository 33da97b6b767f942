#include <fmt/core.h>

#include "storage/util/text.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void status(Context& context) {
  const Database database = context.open();
  const auto [branch, head, versions, bytes, cut] = database.status();
  const std::string folder = storage::printable(context.database_folder().string());
  if (context.is_table()) {
    return context.print(fmt::format(
        "database  {} ({})\nbranch    {}\nhead      {}\nsize      {} in {}\n{}", folder,
        database.directed() ? "directed" : "undirected",
        branch.value_or("none: HEAD is on a version"),
        head ? fmt::format("{} at {}, with {}", short_id(head->id), head->time.to_string(),
                           size_text(head->vertex_count, head->edge_count))
             : "no version yet",
        storage::counted(versions, "version"), bytes_text(bytes),
        cut ? fmt::format("cut       history before {} was dropped\n", cut->to_string()) : ""));
  }
  const auto table = context.table({"branch", "version", "time", "vertices", "edges", "versions",
                                    "directed", "bytes", "database", "cut"});
  table->add({branch ? Value(*branch) : Value(), head ? Value(head->id.to_string()) : Value(),
              head ? Value(head->time) : Value(), head ? head->vertex_count : 0,
              head ? head->edge_count : 0, versions, database.directed(), bytes, folder,
              cut ? Value(*cut) : Value()});
  table->finish();
}

}  // namespace

Command status_command() {
  return {
      "status", "Show the current branch and the database's size", {}, {"varve status"}, status};
}

}  // namespace varve::cli
