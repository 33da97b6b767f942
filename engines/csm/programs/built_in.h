#pragma once

#include <memory>

#include "varve/algorithms.h"
#include "varve/detail/csm_host.h"

namespace varve::engines {

/// Requires an algorithm that check_job() accepts.
std::unique_ptr<detail::CsmRunner> built_in_runner(const Algorithm& algorithm);

std::unique_ptr<detail::CsmRunner> runner_of(const Bfs& settings);
std::unique_ptr<detail::CsmRunner> runner_of(const Sssp& settings);
std::unique_ptr<detail::CsmRunner> runner_of(const Wcc& settings);
std::unique_ptr<detail::CsmRunner> runner_of(const PageRank& settings);
std::unique_ptr<detail::CsmRunner> runner_of(const TunkRank& settings);
std::unique_ptr<detail::CsmRunner> runner_of(const Matching& settings);

/// The property, or 1 where it is absent. Throws for one that is no weight.
double weight_of(const gas::EdgeView& edge, const std::string& property, bool bounded);

}  // namespace varve::engines
