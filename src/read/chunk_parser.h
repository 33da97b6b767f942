#pragma once

#include "src/read/chunk.h"

namespace varve::importing {

/// Fills the chunk from its delimited text. Thread-safe.
void parse_chunk(Chunk& chunk, const Source& source, const ImportOptions& options);

}  // namespace varve::importing
