#include "storage/history/remotes.h"

#include "storage/history/refs.h"
#include "storage/util/text.h"

namespace varve::storage {

std::string remote_key(std::string_view name) { return "address/" + std::string(name); }

std::map<std::string, std::string> list_remotes(const Store& store) {
  std::map<std::string, std::string> remotes;
  const std::string prefix = remote_key("");
  store.catalog().read([&](const Catalog::Reader& reader) {
    reader.scan(Table::meta, prefix, [&](std::string_view key, std::string_view address) {
      remotes.emplace(key.substr(prefix.size()), address);
    });
  });
  return remotes;
}

void set_remote(const Folder& folder, std::string_view name, std::string_view address) {
  constexpr std::size_t kMaxRemoteBytes = 100;
  if (!is_valid_ref_name(name) || name.size() > kMaxRemoteBytes ||
      name.find('/') != std::string_view::npos) {
    throw Error(ErrorKind::invalid_argument, in_quotes(name) + " cannot name a remote",
                "use up to 100 bytes that could name a branch, without a slash");
  }
  CatalogBatch writes;
  writes.put(Table::meta, remote_key(name), std::string(address));
  folder.write().store->catalog().write(writes);
}

void remove_remote(const Folder& folder, std::string_view name) {
  const auto [lock, store] = folder.write();
  if (!list_remotes(*store).contains(std::string(name)))
    throw Error(ErrorKind::not_found, "there is no remote " + in_quotes(name),
                "'varve remote' lists them");
  RefEdits refs(*store);
  for (const auto& [ref, version] : list_refs(*store, RefKind::remote)) {
    if (ref.starts_with(std::string(name) + '/'))
      refs.set(RefKind::remote, ref, 0, "remove remote");
  }
  CatalogBatch writes = refs.finish();
  writes.erase(Table::meta, remote_key(name));
  store->catalog().write(writes);
}

}  // namespace varve::storage
