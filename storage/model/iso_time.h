#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "varve/timestamp.h"

namespace varve::storage {

inline constexpr std::int64_t kSecondsPerDay = 86'400;
inline constexpr std::int32_t kNanosecondsPerSecond = 1'000'000'000;

inline std::int64_t floor_divide(std::int64_t number, std::int64_t divisor) {
  return number / divisor - (number % divisor < 0);
}

/// The first second of a date in UTC, if the calendar has that date.
std::optional<std::int64_t> start_of_date(int year, int month, int day);

struct IsoTime {
  Timestamp time;  ///< Read as UTC where the text has no offset.
  bool has_offset = false;
};

std::optional<IsoTime> parse_iso_time(std::string_view text);

/// The nanoseconds in the digits after a decimal point. Digits past the ninth are dropped.
std::int32_t fraction_to_nanoseconds(std::string_view digits);

}  // namespace varve::storage
