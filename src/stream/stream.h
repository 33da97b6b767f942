#pragma once

#include "storage/folder.h"
#include "varve/stream.h"

namespace varve::streaming {

/// As Database::stream().
StreamSummary stream(const storage::Folder& folder, const StreamOptions& options);

}  // namespace varve::streaming
