// Algorithms and their settings by name, as commands, queries and Python give them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "varve/algorithms.h"

namespace varve::engines {

/// In the order of Algorithm's alternatives.
const std::vector<std::string>& algorithm_names();

/// Throws ErrorKind::invalid_argument for what the algorithm does not take, or lacks. Errors put
/// `prefix` before a setting's name.
Algorithm algorithm_named(std::string_view name, Properties settings, std::string_view prefix = {});

}  // namespace varve::engines
