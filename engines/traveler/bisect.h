#pragma once

#include <memory>
#include <span>

#include "storage/store.h"
#include "varve/algorithms.h"
#include "varve/history.h"

namespace varve::engines {

/// Searches positions below `count`. An answer is in key order.
void bisect_answers(std::size_t count, double tolerance, bool scan, const BisectCallback& on_change,
                    storage::FunctionRef<std::pair<Version, Answer>(std::size_t)> answer_at);

/// As Database::bisect().
RunStats bisect(const std::shared_ptr<const storage::Store>& store, const Algorithm& algorithm,
                std::span<const storage::VersionNumber> versions, const BisectCallback& on_change,
                const BisectOptions& options);

}  // namespace varve::engines
