#include <fmt/format.h>

#include "replication/local/local_peer.h"
#include "replication/sync/copy_versions.h"
#include "replication/sync/link.h"
#include "storage/history/revisions.h"
#include "storage/util/text.h"
#include "varve/replication.h"

namespace varve {
namespace {

using storage::RefKind;
using storage::RefRequest;

std::optional<VersionId> id_in(const replication::Refs& refs, RefKind kind,
                               const std::string& name) {
  const auto& ids = kind == RefKind::tag ? refs.tags : refs.branches;
  return ids.contains(name) ? std::optional(ids.at(name)) : std::nullopt;
}

RefRequest request_for(const storage::Store& store, const std::string& ref,
                       const replication::Refs& ours) {
  // A colon inside @{...} is part of a time.
  const std::size_t colon = ref.ends_with('}') ? std::string::npos : ref.rfind(':');
  const std::string revision = ref.substr(0, colon);
  const RefKind kind = ours.tags.contains(revision) ? RefKind::tag : RefKind::branch;
  if (colon == std::string::npos && !id_in(ours, kind, ref))
    throw storage::no_such_ref(store, kind, ref,
                               "name a branch or a tag, or write REVISION:BRANCH");
  RefRequest request{kind, ref.substr(colon + 1),
                     storage::resolve_revision(store, revision).version.id};
  if (storage::is_valid_ref_name(request.name)) return request;
  throw Error(ErrorKind::invalid_argument,
              storage::in_quotes(request.name) + " cannot name a branch", "write REVISION:BRANCH");
}

std::vector<RefRequest> requests_for(const storage::Store& store, const PushOptions& options,
                                     const replication::Refs& ours,
                                     const replication::Refs& theirs) {
  std::vector<std::string> refs = options.refs;
  if (options.remove && (refs.empty() || options.all_branches || options.all_tags))
    throw Error(ErrorKind::invalid_argument, "each ref to delete must be named",
                "write 'varve push REMOTE NAME --delete'");
  if (refs.empty() && !options.all_branches && !options.all_tags)
    refs.push_back(storage::branch_to_write(store, ""));
  for (const auto* names :
       {options.all_branches ? &ours.branches : nullptr, options.all_tags ? &ours.tags : nullptr}) {
    if (names != nullptr)
      std::ranges::transform(*names, std::back_inserter(refs),
                             [](const auto& ref) { return ref.first; });
  }
  std::ranges::sort(refs);
  refs.erase(std::unique(refs.begin(), refs.end()), refs.end());
  if (refs.size() > replication::kMaxPushedRefs)
    throw Error(ErrorKind::limit, "one push moves at most 20,000 refs", "name them in several");
  std::vector<RefRequest> requests;
  for (const std::string& ref : refs) {
    RefRequest& request = requests.emplace_back(
        options.remove
            ? RefRequest{theirs.tags.contains(ref) ? RefKind::tag : RefKind::branch, ref, {}}
            : request_for(store, ref, ours));
    if (options.force || options.remove)
      request.replaces = id_in(theirs, request.kind, request.name);
    if (options.remove && !request.replaces)
      throw Error(ErrorKind::not_found,
                  "the remote has no branch or tag " + storage::in_quotes(ref), "check the name");
  }
  return requests;
}

Error push_refused(const std::string& name, const std::string& reason) {
  return {
      ErrorKind::conflict,
      fmt::format("the remote's {} cannot move, so none did: {}", storage::in_quotes(name), reason),
      "bring its versions in with 'varve pull', and push again; or replace them with --force"};
}

/// Saves sending versions for a push that cannot succeed.
void require_forward(const storage::Store& store, const RefRequest& request,
                     const replication::Refs& theirs) {
  const auto there = id_in(theirs, request.kind, request.name);
  if (!there || request.replaces || request.kind == RefKind::tag) return;
  const auto known = store.find_version(*there);
  // Past a cut, only the remote can tell.
  if (store.cut() ||
      (known && storage::leads_to(store, *known, store.find_version(*request.to).value())))
    return;
  throw push_refused(request.name, "it has versions that would be left behind");
}

}  // namespace

Transfer push(Database& database, const PushOptions& options) {
  const auto& folder = detail::folder_of(database);
  replication::Link link(*folder, options.remote, options.connect);
  std::vector<RefRequest> requests;
  Transfer transfer;
  link.use([&](replication::Peer& peer) {
    replication::LocalPeer here(folder);
    const auto ours = here.refs();
    const auto theirs = peer.refs();
    replication::require_same_kind(ours, theirs);
    // A forced push replaces what was there at the first try.
    if (requests.empty()) requests = requests_for(*folder->current(), options, ours, theirs);
    std::vector<VersionId> tips;
    for (const RefRequest& request : requests) {
      require_forward(*folder->current(), request, theirs);
      if (request.to) tips.push_back(*request.to);
    }
    transfer.versions +=
        replication::copy_versions(here, peer, std::move(tips), options.connect.progress);
    transfer.refs = peer.move(requests);
  });
  for (const RefUpdate& update : transfer.refs) {
    if (!update.refusal.empty()) throw push_refused(update.name, update.refusal);
  }
  std::vector<RefRequest> seen;
  for (const RefRequest& request : requests) {
    if (request.kind == RefKind::branch && !link.remote().empty())
      seen.push_back({RefKind::remote, link.remote() + '/' + request.name, request.to});
  }
  if (!seen.empty()) storage::update_refs(*folder, seen, storage::OnRefusal::move_the_rest, "push");
  transfer.bytes = link.take_bytes();
  return transfer;
}

}  // namespace varve
