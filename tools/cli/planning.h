// The flags that `plan` and `deploy` share.
#pragma once

#include "tools/cli/command.h"
#include "varve/plan.h"

namespace varve::cli {

std::vector<Parameter> with_plan_parameters(std::vector<Parameter> first);
PlanOptions plan_options_of(const Arguments& arguments);

/// From the arguments of a --run.
Workload workload_of(const Arguments& run);
/// A run of --run, or else of pagerank, on REV.
Measurement measure_for(Context& context, const Database& database);

}  // namespace varve::cli
