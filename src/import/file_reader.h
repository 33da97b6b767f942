#pragma once

#include "src/import/import_data.h"

namespace varve::importing {

/// Adds a file's rows to `data`. Pieces of it are parsed on all threads, while their keys are
/// numbered in file order, so the outcome does not depend on the threads.
void read_file(const std::filesystem::path& path, FileKind kind, detail::ImportData& data);

}  // namespace varve::importing
