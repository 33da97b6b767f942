// Making, removing and checking out refs. Each is one durable write.
#pragma once

#include <string_view>

#include "storage/folder.h"
#include "storage/history/refs.h"

namespace varve::storage {

void create_ref(const Folder& folder, RefKind kind, std::string_view name,
                std::string_view revision);
/// Returns the version that it named.
VersionId delete_ref(const Folder& folder, RefKind kind, std::string_view name);

/// To a branch, or else to the version that the revision names.
void checkout(const Folder& folder, std::string_view revision);
void checkout_new_branch(const Folder& folder, std::string_view name, std::string_view revision);

}  // namespace varve::storage
