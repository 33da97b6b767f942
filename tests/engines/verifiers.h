// Plain serial versions of the algorithms, on the naive model.
#pragma once

#include <map>

#include "tests/support/model.h"

namespace varve::testing {

using Answer = std::map<Key, Value>;

/// Converged PageRank is exact to 1e-12 here, whatever the tolerance.
Answer plain_answer(const Model& graph, const Algorithm& algorithm);

/// Checks the values, and that find() and top() agree with them.
void expect_answer(const Result& result, const Model& graph, const Algorithm& algorithm);

}  // namespace varve::testing
