#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "storage/folder.h"
#include "storage/history/refs.h"
#include "varve/transfer.h"

namespace varve::storage {

/// A branch may move forward, a remote ref anywhere, and any ref may be created.
struct RefRequest {
  RefKind kind = RefKind::branch;
  std::string name;
  std::optional<VersionId> to;  ///< Nothing removes the ref.
  /// A ref that is at this version may move anywhere too.
  std::optional<VersionId> replaces = {};
};

enum class OnRefusal { move_none, move_the_rest };

/// Whether `later` is `earlier`, or descends from it.
bool leads_to(const Store& store, VersionNumber earlier, VersionNumber later);

/// One durable write. Returns what moved and what was refused, but not what was in place already.
std::vector<RefUpdate> update_refs(const Folder& folder, std::span<const RefRequest> requests,
                                   OnRefusal on_refusal, std::string_view action);

}  // namespace varve::storage
