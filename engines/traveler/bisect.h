#pragma once

#include <memory>
#include <span>

#include "storage/store.h"
#include "varve/algorithms.h"
#include "varve/history.h"

namespace varve::engines {

/// As Database::bisect().
RunStats bisect(const std::shared_ptr<const storage::Store>& store, const Algorithm& algorithm,
                std::span<const storage::VersionNumber> versions, const BisectCallback& on_change,
                const BisectOptions& options);

}  // namespace varve::engines
