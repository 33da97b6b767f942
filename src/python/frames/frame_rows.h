#pragma once

#include <vector>

#include "src/python/arrow/cell_reader.h"
#include "src/read/chunk.h"

namespace varve::python {

/// Some rows of one batch of a data frame.
struct FrameSlice {
  const arrow::Array* batch;
  std::int64_t first;
  std::int64_t count;
};

/// One of a frame's columns that is read.
struct FrameColumn {
  std::size_t position;  ///< In a batch.
  arrow::CellReader reader;
};

/// `columns` is parallel to the names of the source's layout.
void read_slice(const FrameSlice& slice, const std::vector<FrameColumn>& columns,
                const importing::Source& source, const ImportOptions& options,
                importing::Chunk& chunk);

}  // namespace varve::python
