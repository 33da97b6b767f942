#pragma once

#include "storage/store.h"
#include "varve/detail/gas_graph.h"
#include "varve/run.h"

namespace varve::engines {

/// Calls `run` on each group of the versions, or on each version. It must deliver them all.
RunStats run_program(const std::shared_ptr<const storage::Store>& store,
                     std::span<const storage::VersionNumber> versions, const RunOptions& options,
                     const std::function<void(detail::GasGraph&)>& run);

}  // namespace varve::engines
