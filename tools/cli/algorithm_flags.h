#pragma once

#include <vector>

#include "tools/cli/command.h"
#include "varve/algorithms.h"

namespace varve::cli {

/// The flags that some algorithm takes.
std::vector<Parameter> algorithm_parameters();

/// The algorithm that ALGORITHM names, with its flags. One that it does not take is an error.
Algorithm algorithm_of(const Arguments& arguments);

}  // namespace varve::cli
