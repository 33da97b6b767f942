// The revision language:
//
//   range    = part { "," part }
//   part     = revision | [revision] "::" [revision] | revision ".." [revision]
//   revision = [name] { "~" [count] | "^" [count] | "@{" time "}" }
//
// A name is looked up as HEAD, then as a branch, then as the start of an id.
#pragma once

#include <string_view>
#include <vector>

#include "storage/store.h"

namespace varve::storage {

/// HEAD's version, or 0 on a branch that has none yet.
VersionNumber head_version(const Store& store);

VersionRecord resolve_revision(const Store& store, std::string_view revision);

/// Whether the text has the form of a range or a list, and not of one revision.
bool is_range(std::string_view text);

/// Each line runs oldest first; the parts of a list stay in their order.
std::vector<VersionNumber> resolve_range(const Store& store, std::string_view range);

}  // namespace varve::storage
