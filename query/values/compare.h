#pragma once

#include <compare>
#include <optional>

#include "query/values/datum.h"

namespace varve::query {

/// `=`, which is null where a null decides.
std::optional<bool> equals(const Datum& a, const Datum& b);

/// `<` and its like. Nothing where the two cannot be compared; unordered for NaN.
std::optional<std::partial_ordering> compare(const Datum& a, const Datum& b);

/// The order of ORDER BY, over all values. DISTINCT and grouping take equivalent ones as the same.
std::weak_ordering sort_order(const Datum& a, const Datum& b);
bool equivalent(const Datum& a, const Datum& b);
std::uint64_t hash_of(const Datum& datum);

/// A date counts as its first instant in UTC.
Timestamp instant_of(const Datum& time);

}  // namespace varve::query
