#pragma once

#include "storage/folder.h"
#include "varve/generate.h"

namespace varve::generating {

/// Writes a synthetic history to the current branch, which must have no version.
void generate(const storage::Folder& folder, const GenerateOptions& options);

}  // namespace varve::generating
