#pragma once

#include <filesystem>
#include <string>

#include "varve/import.h"

namespace varve::importing {

/// The format of a file, by its first text and its name. Throws for one that is not read, saying
/// how to load it.
ImportFormat detect_format(std::string_view opening, const std::filesystem::path& path,
                           const std::string& name);

/// In lower case, and without that of any compression: ".csv" for "a.CSV.gz".
std::string data_ending(const std::filesystem::path& path);

const char* format_name(ImportFormat format);

inline bool is_table(ImportFormat format) {
  return format == ImportFormat::delimited || format == ImportFormat::jsonl;
}

}  // namespace varve::importing
