// Plain serial versions of the algorithms, on the naive model.
#pragma once

#include <map>

#include "tests/support/model.h"

namespace varve::testing {

/// With several settings for some.
std::vector<Algorithm> every_algorithm(const Key& source);

/// Checks the values, and that find() and top() agree with them.
void expect_answer(const Result& result, const Model& graph, const Algorithm& algorithm);

}  // namespace varve::testing
