#pragma once

#include <memory>
#include <span>

#include "storage/store.h"
#include "varve/algorithms.h"
#include "varve/run.h"

namespace varve::engines {

/// Switches one graph through the versions, and runs the single-version kernel on each in place.
RunStats run_traveler(const std::shared_ptr<const storage::Store>& store,
                      const Algorithm& algorithm, std::span<const storage::VersionNumber> versions,
                      const ResultCallback& on_result, const RunOptions& options);

}  // namespace varve::engines
