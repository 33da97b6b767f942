#include "replication/sync/fetch.h"

#include "replication/local/local_peer.h"
#include "replication/sync/copy_versions.h"

namespace varve::replication {
namespace {

using storage::RefKind;

std::vector<storage::RefRequest> requests_after_fetch(const storage::Store& store,
                                                      const std::string& remote, const Refs& theirs,
                                                      Branches branches) {
  const std::string prefix = remote + '/';
  std::map<std::string, VersionId> seen;
  std::vector<storage::RefRequest> requests;
  for (const auto& [name, number] : storage::list_refs(store, RefKind::remote)) {
    if (!name.starts_with(prefix)) continue;
    seen.emplace(name.substr(prefix.size()), store.version(number).version.id);
    if (!theirs.branches.contains(name.substr(prefix.size())))
      requests.push_back({RefKind::remote, name, {}});
  }
  for (const auto& [name, id] : theirs.branches) {
    if (!remote.empty()) requests.push_back({RefKind::remote, prefix + name, id});
    // A branch that is where the remote had it follows even a forced push.
    if (branches == Branches::follow)
      requests.push_back({RefKind::branch, name, id,
                          seen.contains(name) ? std::optional(seen[name]) : std::nullopt});
  }
  for (const auto& [name, id] : theirs.tags) requests.push_back({RefKind::tag, name, id});
  return requests;
}

}  // namespace

Transfer fetch_refs(const std::shared_ptr<const storage::Folder>& folder, Link& link, Peer& peer,
                    const Refs& theirs, Branches branches) {
  LocalPeer here(folder);
  require_same_kind(here.refs(), theirs);
  std::vector<VersionId> tips;
  for (const auto* refs : {&theirs.branches, &theirs.tags}) {
    for (const auto& ref : *refs) tips.push_back(ref.second);
  }
  if (theirs.detached_head && branches == Branches::follow) tips.push_back(*theirs.detached_head);
  Transfer transfer{copy_versions(peer, here, std::move(tips), link.options().progress)};
  transfer.refs = storage::update_refs(
      *folder, requests_after_fetch(*folder->current(), link.remote(), theirs, branches),
      storage::OnRefusal::move_the_rest, branches == Branches::follow ? "pull" : "fetch");
  transfer.bytes = link.take_bytes();
  return transfer;
}

}  // namespace varve::replication
