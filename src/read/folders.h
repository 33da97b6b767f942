#pragma once

#include <filesystem>
#include <vector>

#include "src/read/layout.h"

namespace varve::importing {

/// The files of a folder that says what they are: an export, with its graph.json, or LDBC's tables,
/// with their headers.txt.
std::vector<FileJob> jobs_in_folder(const std::filesystem::path& folder);

}  // namespace varve::importing
