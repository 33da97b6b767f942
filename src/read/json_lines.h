#pragma once

#include "src/read/chunk.h"

namespace varve::importing {

/// As find_layout(), with the members of the first rows as columns.
Layout find_json_layout(std::string_view opening, const std::string& file, const FileJob& job,
                        const ImportOptions& options);

/// Fills the chunk from its lines of JSON. Thread-safe.
void parse_json_chunk(Chunk& chunk, const Source& source, const ImportOptions& options);

}  // namespace varve::importing
