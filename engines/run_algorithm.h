#pragma once

#include <memory>
#include <span>

#include "storage/store.h"
#include "varve/algorithms.h"
#include "varve/detail/igas_host.h"
#include "varve/run.h"

namespace varve::engines {

/// Each is as Database::run().
RunStats run_algorithm(const std::shared_ptr<const storage::Store>& store,
                       const Algorithm& algorithm, std::span<const storage::VersionNumber> versions,
                       const ResultCallback& on_result, const RunOptions& options);
RunStats run_incremental_program(const std::shared_ptr<const storage::Store>& store,
                                 std::span<const storage::VersionNumber> versions,
                                 const RunOptions& options, detail::IgasGuest& guest);

}  // namespace varve::engines
