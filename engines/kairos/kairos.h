// Many versions at once, after chapter V of Xiaoen Ju's thesis on multi-version graph processing.
// docs/engines.md says what each algorithm shares.
#pragma once

#include "engines/kairos/group_run.h"
#include "engines/kairos/grouping.h"

namespace varve::engines {

/// Delivers every version of the group. Returns the loss from collapsing, as RunStats has it.
double share_work(GroupRun& run, const Algorithm& algorithm, double collapse,
                  std::size_t memory_bytes);

}  // namespace varve::engines
