#pragma once

#include <optional>
#include <string_view>

#include "varve/query.h"

namespace varve::io {

/// Nothing for text that is not JSON, or is nested over 100 deep.
std::optional<Cell> parse_json_cell(std::string_view text);

}  // namespace varve::io
