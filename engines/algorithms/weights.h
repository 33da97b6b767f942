// Which values of a property can weigh an edge.
#pragma once

#include <cmath>

#include "varve/value.h"

namespace varve::engines {

/// 1 where it is absent, and NaN where it cannot be one. A `bounded` weight is safe to divide by.
inline double as_weight(const Value& value, bool bounded) {
  constexpr double kLargestBounded = 1e150;
  if (value.is_absent()) return 1;
  if (!value.is_number() || !(value.number() >= 0)) return NAN;
  const double weight = value.number();
  return bounded && weight != 0 && (weight > kLargestBounded || weight < 1 / kLargestBounded)
             ? NAN
             : weight;
}

/// Why as_weight() refused it.
inline const char* fault_of(const Value& weight) {
  if (!weight.is_number() || std::isnan(weight.number())) return "not a number";
  return weight.number() < 0 ? "negative" : "neither 0 nor from 1e-150 to 1e150";
}

}  // namespace varve::engines
