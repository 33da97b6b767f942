#include <fmt/core.h>

#include "storage/util/text.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void init(Context& context) {
  const bool directed = !context.arguments().has("--undirected");
  const auto folder = context.new_database_folder();
  Database::create(folder, {directed});
  context.say(fmt::format("Created an empty {} database in {}.",
                          directed ? "directed" : "undirected",
                          storage::printable(folder.string())));
}

}  // namespace

Command init_command() {
  return {"init",
          "Create an empty database",
          {{"--undirected", "", "Edges have no direction; this cannot be changed later"}},
          {"varve init", "varve init --undirected --db roads.varve"},
          init};
}

}  // namespace varve::cli
