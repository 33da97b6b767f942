#pragma once

#include <string>

#include "varve/query.h"

namespace varve::testing {

/// Reads a value as the TCK's tables write it, with no help from the query engine.
Cell parse_expected(std::string_view text);

/// Equal for cells that the TCK takes as equal: it knows nothing of keys.
std::string comparable(const Cell& cell, bool ignores_list_order);

}  // namespace varve::testing
