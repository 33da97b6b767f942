#include "storage/transfer/ref_updates.h"

#include <algorithm>
#include <set>

#include "storage/history/ancestry.h"
#include "storage/util/text.h"

namespace varve::storage {
namespace {

/// Why the ref, which is at `from`, may not move; or nothing.
std::string refusal_of(const Store& store, const RefRequest& request, VersionNumber from,
                       VersionNumber to) {
  const bool is_branch = request.kind == RefKind::branch;
  if (request.kind == RefKind::remote) return {};
  if (from == 0) {
    const RefKind other = is_branch ? RefKind::tag : RefKind::branch;
    const bool is_taken = find_ref(store, other, request.name) ||
                          (!is_branch && request.name == read_head(store).branch);
    return is_taken ? "a " + ref_kind_name(other) + " has that name" : "";
  }
  if (to == 0 && request.name == read_head(store).branch) return "it is the current branch";
  if (request.replaces == store.version(from).version.id) return {};
  if (!is_branch) return "the tag names another version";
  return to != 0 && leads_to(store, from, to) ? "" : "it has versions that would be left behind";
}

VersionNumber stored_number(const Store& store, const std::optional<VersionId>& id) {
  const auto number = id ? store.find_version(*id) : 0;
  if (number) return *number;
  throw Error(ErrorKind::conflict, "the version " + short_id(*id) + " has not arrived",
              "try again: gc may have freed it meanwhile");
}

}  // namespace

bool leads_to(const Store& store, VersionNumber earlier, VersionNumber later) {
  return merge_bases(store, std::array{earlier}, std::array{later}) == std::vector{earlier};
}

std::vector<RefUpdate> update_refs(const Folder& folder, std::span<const RefRequest> requests,
                                   OnRefusal on_refusal, std::string_view action) {
  const auto [lock, store] = folder.write();
  RefEdits edits(*store);
  std::vector<RefUpdate> updates;
  std::set<std::pair<bool, std::string>> names;
  for (const RefRequest& request : requests) {
    const bool is_remote = request.kind == RefKind::remote;
    const std::string_view own_name =
        std::string_view(request.name).substr(is_remote ? request.name.find('/') + 1 : 0);
    if (!is_valid_ref_name(own_name) || !names.emplace(is_remote, request.name).second)
      throw Error(ErrorKind::bad_input,
                  in_quotes(request.name) + " cannot name a ref, or comes twice",
                  "run 'varve verify' on the other side");
    const VersionNumber from = find_ref(*store, request.kind, request.name).value_or(0);
    const VersionNumber to = stored_number(*store, request.to);
    if (from == to) continue;
    updates.push_back({static_cast<RefUpdate::Kind>(request.kind), request.name,
                       from != 0 ? std::optional(store->version(from).version.id) : std::nullopt,
                       request.to, refusal_of(*store, request, from, to)});
    if (updates.back().refusal.empty()) edits.set(request.kind, request.name, to, action);
  }
  const auto is_allowed = [](const RefUpdate& update) { return update.refusal.empty(); };
  if (on_refusal == OnRefusal::move_none && !std::ranges::all_of(updates, is_allowed))
    std::erase_if(updates, is_allowed);
  if (std::ranges::any_of(updates, is_allowed)) store->catalog().write(edits.finish());
  return updates;
}

}  // namespace varve::storage
