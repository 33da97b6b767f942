#pragma once

#include "storage/folder.h"
#include "varve/maintenance.h"

namespace varve::storage {

/// Copies what is kept into the next generation, by the same path as any commit.
GcSummary collect_garbage(const Folder& folder, const GcOptions& options);

}  // namespace varve::storage
