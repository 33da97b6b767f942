#include "storage/history/remotes.h"
#include "replication/sync/link.h"
#include "varve/replication.h"

namespace varve {

std::map<std::string, std::string> remotes(const Database& database) {
  return storage::list_remotes(*detail::folder_of(database)->current());
}

void set_remote(Database& database, std::string_view name, std::string_view address) {
  storage::set_remote(*detail::folder_of(database), name, replication::lasting_address(address));
}

void remove_remote(Database& database, std::string_view name) {
  storage::remove_remote(*detail::folder_of(database), name);
}

std::map<std::string, VersionId> remote_branches(const Database& database) {
  const auto store = detail::folder_of(database)->current();
  std::map<std::string, VersionId> branches;
  for (const auto& [name, number] : storage::list_refs(*store, storage::RefKind::remote))
    branches.emplace(name, store->version(number).version.id);
  return branches;
}

}  // namespace varve
