#pragma once

#include <memory>

#include "engines/algorithms/graph_context.h"
#include "varve/algorithms.h"
#include "varve/run.h"

namespace varve::engines {

/// Throws ErrorKind::invalid_argument for settings out of range.
void check_settings(const Algorithm& algorithm);

/// Remarks on settings that name what no version of the database has.
std::vector<std::string> doubtful_settings(const Algorithm& algorithm, const storage::Names& names);

/// Runs the algorithm's kernel on one version. The result is valid until the graph switches.
std::unique_ptr<Result> compute(const Algorithm& algorithm, GraphContext& context);

}  // namespace varve::engines
