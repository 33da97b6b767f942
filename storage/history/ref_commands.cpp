#include "storage/history/ref_commands.h"

#include <fmt/core.h>

#include "storage/history/revisions.h"

namespace varve::storage {
namespace {

void require_free_name(const Store& store, RefKind kind, std::string_view name) {
  if (!is_valid_ref_name(name)) {
    throw Error(ErrorKind::invalid_argument,
                fmt::format("{} cannot name a {}", in_quotes(name), ref_kind_name(kind)),
                "use up to 255 bytes without spaces, '..' or ~^:,@{}, that neither start with - or "
                ". nor end with ., and are not HEAD or an id");
  }
  for (const RefKind taken : {RefKind::branch, RefKind::tag}) {
    // The current branch has its name before it has a version.
    const bool is_current =
        kind == RefKind::tag && taken == RefKind::branch && name == read_head(store).branch;
    if (!is_current && !find_ref(store, taken, name)) continue;
    throw Error(ErrorKind::already_exists,
                fmt::format("there is a {} {} already", ref_kind_name(taken), in_quotes(name)),
                "choose another name, or delete that one first");
  }
}

}  // namespace

void create_ref(const Folder& folder, RefKind kind, std::string_view name,
                std::string_view revision) {
  const auto [lock, store] = folder.write();
  require_free_name(*store, kind, name);
  RefEdits refs(*store);
  refs.set(kind, name, resolve_revision(*store, revision).number, ref_kind_name(kind));
  store->catalog().write(refs.finish());
}

VersionId delete_ref(const Folder& folder, RefKind kind, std::string_view name) {
  const auto [lock, store] = folder.write();
  const auto version = find_ref(*store, kind, name);
  if (!version) {
    throw no_such_ref(*store, kind, name,
                      fmt::format("'varve {}' lists them", ref_kind_name(kind)));
  }
  if (name == read_head(*store).branch) {
    throw Error(ErrorKind::conflict, in_quotes(name) + " is the current branch",
                "check out another one first");
  }
  const VersionId id = store->version(*version).version.id;
  RefEdits refs(*store);
  refs.set(kind, name, 0, "delete " + ref_kind_name(kind));
  store->catalog().write(refs.finish());
  return id;
}

void checkout(const Folder& folder, std::string_view revision) {
  const auto [lock, store] = folder.write();
  if (revision == "HEAD" || (!revision.empty() && revision == read_head(*store).branch)) return;
  const VersionNumber version = resolve_revision(*store, revision).number;
  const bool is_branch = find_ref(*store, RefKind::branch, revision).has_value();
  RefEdits refs(*store);
  refs.set_head(is_branch ? Head{std::string(revision)} : Head{{}, version}, version);
  store->catalog().write(refs.finish());
}

void checkout_new_branch(const Folder& folder, std::string_view name, std::string_view revision) {
  const auto [lock, store] = folder.write();
  require_free_name(*store, RefKind::branch, name);
  const VersionNumber start =
      revision == "HEAD" ? head_version(*store) : resolve_revision(*store, revision).number;
  RefEdits refs(*store);
  if (start != 0) refs.set(RefKind::branch, name, start, "branch");
  refs.set_head(Head{std::string(name)}, start);
  store->catalog().write(refs.finish());
}

}  // namespace varve::storage
