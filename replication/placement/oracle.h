// The bid oracle and the cost estimator of Pedro Joaquim's Hourglass, section 4.5.
#pragma once

#include "replication/placement/catalogue.h"

namespace varve::placement {

struct Forecast {
  Money bid = 0;     ///< Never under the present price.
  double risk = 0;   ///< The share of the similar periods in which the price passed that.
  double price = 0;  ///< The mean of an hour's.
};

/// From the whole periods before `now` that began at the prices closest to the present one:
/// `enough` of them, and any that are as close. Without any, the price is taken to stay.
Forecast forecast(const Pool& pool, Time now, Time period, double risk, std::size_t enough = 100);

}  // namespace varve::placement
