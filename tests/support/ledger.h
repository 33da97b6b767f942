// A workload in which a torn read or a lost update shows: payments that keep the sum of all
// balances at 0, and a counter of them.
#pragma once

#include <random>
#include "varve/varve.h"

namespace varve::testing {

/// Makes the first version.
Database create_ledger(const std::filesystem::path& folder);
/// Commits one payment, and begins again after a conflict. Some are large enough for new files.
Version pay(Database& database, std::mt19937& random);
/// Throws where the snapshot is not whole. Returns its count of payments.
std::int64_t audit(const Snapshot& snapshot);

}  // namespace varve::testing
