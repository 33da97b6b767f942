#pragma once

#include <string>
#include <vector>

#include "src/io/input_file.h"
#include "storage/util/function_ref.h"

namespace varve::io {

/// Whether a file that starts so is gzip, zstd, xz, bzip2, zip or tar. It needs 512 bytes to be
/// sure.
bool is_packed(std::string_view opening);

/// Visits the file itself, or where it is packed each file of data in it. Returns the names of the
/// members that it passed over as documentation or links. Nothing is written to disk.
std::vector<std::string> for_each_unpacked(InputFile& file,
                                           storage::FunctionRef<void(InputFile&)> visit);

/// Throws for a kind of file that is no text, saying how to load it.
void require_text(std::string_view opening, const std::string& name);

}  // namespace varve::io
