// The revision language:
//
//   range    = part { "," part }
//   part     = revision | [revision] "::" [revision] | revision ".." [revision]
//   revision = [name] { "~" [count] | "^" [count] | "@{" time "}" }
//
// A name is looked up as HEAD, then as a branch, a tag or a remote's branch, then as the start of
// an id.
#pragma once

#include <string_view>
#include <vector>

#include "storage/store.h"

namespace varve::storage {

VersionRecord resolve_revision(const Store& store, std::string_view revision);

/// Version 0 for a first version. Throws where it was dropped.
VersionRecord first_parent(const Store& store, const VersionRecord& version);

/// Whether the text has the form of a range or a list, and not of one revision.
bool is_range(std::string_view text);

/// Each line runs oldest first; the parts of a list stay in their order.
std::vector<VersionNumber> resolve_range(const Store& store, std::string_view range);

}  // namespace varve::storage
