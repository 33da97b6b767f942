#pragma once

#include <string>

#include "src/read/import_data.h"

namespace varve::importing {

/// As Import::describe().
std::string describe(const detail::ImportData& data);

}  // namespace varve::importing
