#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace varve::importing {

/// A date as people write it: "Apr 16, 2004 9:30 PM", "16.04.2004", "2004/4/16 21:30 +0200".
struct WrittenDate {
  int year = 0;
  int month = 1;
  int day = 1;
  /// Day and month were two numbers before the year. They are given as if the day came first.
  bool may_swap = false;
  bool short_year = false;  ///< It was two digits, and is taken to be from 1969 to 2068.
  std::int64_t seconds = 0;
  std::int32_t nanoseconds = 0;
  std::optional<std::int64_t> offset;

  /// It does not check that the calendar has the date.
  static std::optional<WrittenDate> parse(std::string_view text);
};

}  // namespace varve::importing
