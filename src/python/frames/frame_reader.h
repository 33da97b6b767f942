#pragma once

#include "src/python/arrow/c_interface.h"
#include "src/read/import_data.h"

namespace varve::python {

/// Adds the rows of a data frame to `data`, as read_file() does a file's.
void read_frame(arrow::Stream& stream, importing::FileKind kind, detail::ImportData& data);

}  // namespace varve::python
