#include "tools/cli/refs.h"
#include "varve/replication.h"

#include <fmt/core.h>

namespace varve::cli {
namespace {

void list_refs(Context& context, const RefMembers& refs) {
  const Database database = context.open();
  const auto current = database.status().branch;
  std::vector<std::string> columns = {refs.noun, "version", "time", "vertices", "edges", "message"};
  const bool branches = refs.list == &Database::branches;
  if (branches) columns.emplace_back("current");
  const auto table = context.table(std::move(columns));
  for (const auto& [name, id] :
       context.arguments().has("--remote") ? remote_branches(database) : (database.*refs.list)()) {
    const Version version = database.version(id.to_string());
    std::vector<Value> row = {
        name,           context.id_text(id), version.time, version.vertex_count, version.edge_count,
        version.message};
    if (branches) row.emplace_back(name == current);
    table->add(row);
  }
  table->finish();
}

}  // namespace

std::vector<Parameter> ref_parameters(const std::string& noun) {
  return {{"NAME", "", fmt::format("The {} to create; without it, all are listed", noun)},
          {"REV", "", "Its version (default: HEAD)"},
          {"-d,--delete", "", "Delete it instead"}};
}

void list_or_edit_refs(Context& context, const RefMembers& refs) {
  const Arguments& arguments = context.arguments();
  if (!arguments.has("NAME") && !arguments.has("--delete")) return list_refs(context, refs);
  if (arguments.has("--remote"))
    throw usage_error("--remote only lists",
                      "to work on one, write 'varve branch NAME origin/NAME'");
  const std::string name =
      arguments.required("NAME", fmt::format("name the {} to delete", refs.noun));
  if (arguments.has("--delete") && arguments.has("REV")) {
    throw usage_error("--delete takes one name", "delete them one at a time");
  }
  Database database = context.open();
  if (arguments.has("--delete")) {
    const VersionId id = (database.*refs.remove)(name);
    return context.say(
        fmt::format("Deleted the {} {}, which was at {}.", refs.noun, name, short_id(id)));
  }
  const VersionId id = database.version(arguments.text("REV", "HEAD")).id;
  (database.*refs.create)(name, id.to_string());
  context.say(fmt::format("Created the {} {} at {}.", refs.noun, name, short_id(id)));
}

}  // namespace varve::cli
