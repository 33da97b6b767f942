// HEAD and branches.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "storage/store.h"

namespace varve::storage {

Head read_head(const Store& store);
std::optional<VersionNumber> find_branch(const Store& store, std::string_view name);
std::map<std::string, VersionNumber> list_branches(const Store& store);

/// The branch that a write to `name` goes to, where empty means the current one. It exists, or is
/// the current branch and has no version yet.
std::string branch_to_write(const Store& store, std::string_view name);

/// With `switch_to`, HEAD moves to the new branch in the same step.
void create_branch(const Store& store, std::string_view name, VersionNumber start, bool switch_to);
/// To a branch, or else to the version that the revision names.
void checkout(const Store& store, std::string_view revision);

}  // namespace varve::storage
