// Between timestamps and Arrow's counts of a unit since 1970.
#pragma once

#include <optional>

#include "varve/timestamp.h"

namespace varve::arrow {

inline Timestamp from_ticks(std::int64_t ticks, std::int64_t per_second) {
  const std::int64_t rest = ticks % per_second;
  return {ticks / per_second - (rest < 0),
          static_cast<std::int32_t>((rest < 0 ? rest + per_second : rest) *
                                    (1'000'000'000 / per_second))};
}

/// Nothing where the unit is too coarse, or the count too large.
inline std::optional<std::int64_t> to_ticks(Timestamp time, std::int64_t per_second) {
  const std::int64_t tick = 1'000'000'000 / per_second;
  std::int64_t ticks = 0;
  if (time.nanoseconds % tick != 0 || __builtin_mul_overflow(time.seconds, per_second, &ticks) ||
      __builtin_add_overflow(ticks, time.nanoseconds / tick, &ticks))
    return std::nullopt;
  return ticks;
}

}  // namespace varve::arrow
