#pragma once

#include <string>
#include <string_view>

#include "src/io/input_file.h"

namespace varve::io {

inline constexpr std::string_view kGzipOpening = "\x1f\x8b";

/// Unpacks the gzip members in `opening` and then `rest`, and checks each one's sum. Only zeros may
/// follow them. Errors call the file `name`.
InputFile::Pull gunzip(std::string_view opening, InputFile::Pull rest, std::string name);

}  // namespace varve::io
