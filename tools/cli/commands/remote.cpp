#include "storage/util/text.h"
#include "tools/cli/command.h"
#include "varve/replication.h"

namespace varve::cli {
namespace {

void run_remote(Context& context) {
  enum class Action { add, set_address, remove };
  const Arguments& arguments = context.arguments();
  const auto action = arguments.choice<Action>(
      "ACTION",
      {{"add", Action::add}, {"set-url", Action::set_address}, {"remove", Action::remove}});
  Database database = context.open();
  const auto known = remotes(database);
  if (!action) {
    const auto table = context.table({"remote", "url"});
    for (const auto& [name, address] : known) table->add({name, address});
    return table->finish();
  }
  const std::string name = arguments.required("NAME", "name the remote");
  if (action == Action::remove) return remove_remote(database, name);
  if (action == Action::add && known.contains(name))
    throw Error(ErrorKind::already_exists,
                "there is a remote " + storage::in_quotes(name) + " already",
                "change its address with 'varve remote set-url'");
  if (action == Action::set_address && !known.contains(name))
    throw Error(ErrorKind::not_found, "there is no remote " + storage::in_quotes(name),
                "add it with 'varve remote add'");
  set_remote(database, name, arguments.required("ADDRESS", "give varve://HOST:PORT, or a path"));
}

}  // namespace

Command remote_command() {
  return {
      "remote",
      "List, add or remove the databases that this one knows by name",
      {{"ACTION", "", "add, set-url or remove; without it, all are listed"},
       {"NAME", "", "The remote"},
       {"ADDRESS", "", "varve://HOST:PORT, or a path"}},
      {"varve remote", "varve remote add backup /backups/payments", "varve remote remove backup"},
      run_remote};
}

}  // namespace varve::cli
