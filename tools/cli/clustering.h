// The flags of a run on the csm engine, which `varve run` and the workers share.
#pragma once

#include "tools/cli/command.h"
#include "varve/distributed.h"

namespace varve::cli {

/// Those that say how the ranks work, and then also those that say how they are launched.
std::vector<Parameter> worker_parameters();
std::vector<Parameter> cluster_parameters();

ClusterOptions cluster_options_of(Context& context);

/// Prints the rows that `run` hands to its callback, and then the notes and timings. `algorithm` is
/// absent for a worker's own program.
void print_cluster_run(Context& context, const std::optional<Algorithm>& algorithm,
                       const std::function<ClusterStats(const ResultCallback&)>& run);

/// `varve run --engine csm`.
void run_on_cluster(Context& context);

}  // namespace varve::cli
