#pragma once

#include "storage/store.h"
#include "varve/algorithms.h"
#include "varve/run.h"

namespace varve::engines {

/// As Database::run().
RunStats run_algorithm(const std::shared_ptr<const storage::Store>& store,
                       const Algorithm& algorithm, std::span<const storage::VersionNumber> versions,
                       const ResultCallback& on_result, const RunOptions& options);

}  // namespace varve::engines
