#pragma once

#include <functional>
#include <memory>

#include "engines/csm/job.h"
#include "varve/detail/csm_host.h"

namespace varve::testing {

/// Runs a job with a thread for each rank, and seeded delays between them. With `last_exchange`,
/// all ranks throw ErrorKind::cancelled after so many.
ClusterStats run_on_threads(const engines::Job& job, unsigned seed,
                            const std::function<std::unique_ptr<detail::CsmRunner>()>& make_runner,
                            const ResultCallback& on_result, std::size_t last_exchange = SIZE_MAX);

}  // namespace varve::testing
