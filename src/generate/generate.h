#pragma once

#include "storage/store.h"
#include "varve/generate.h"

namespace varve::generating {

/// Writes a synthetic history to the current branch, which must have no version.
void generate(const storage::Store& store, const GenerateOptions& options);

}  // namespace varve::generating
