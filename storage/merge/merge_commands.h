// The writes that move a branch by way of other versions. Database has their contracts.
#pragma once

#include <optional>
#include <string_view>

#include "storage/folder.h"
#include "varve/merge.h"

namespace varve::storage {

MergeResult merge(const Folder& folder, std::string_view revision, const MergeOptions& options);
MergeResult cherry_pick(const Folder& folder, std::string_view revision,
                        const MergeOptions& options);
MergeResult revert(const Folder& folder, std::string_view revision, const MergeOptions& options);
std::optional<VersionId> reset(const Folder& folder, std::string_view revision,
                               std::string_view branch);

}  // namespace varve::storage
