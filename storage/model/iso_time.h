#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "varve/timestamp.h"

namespace varve::storage {

inline constexpr std::int64_t kSecondsPerDay = 86'400;
/// The calendar repeats every 400 years, which brings any year within std::chrono's range.
inline constexpr std::int64_t kDaysPerEra = 146'097;
inline constexpr std::int32_t kNanosecondsPerSecond = 1'000'000'000;

inline constexpr std::int64_t kYear1 = -62'135'596'800;

/// Whether it is from the year 1 to 9999.
inline bool is_in_calendar(std::int64_t seconds) {
  return seconds >= kYear1 && seconds < 253'402'300'800;
}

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
