#pragma once

#include "src/io/cell_types.h"
#include "varve/import.h"

namespace varve::importing {

/// Throws ErrorKind::invalid_argument for options that make no sense, whatever the files.
void check_options(const ImportOptions& options);

io::Notation notation_of(const ImportOptions& options);

}  // namespace varve::importing
