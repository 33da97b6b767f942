#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "src/import/calendar.h"
#include "varve/import.h"

namespace varve::importing {

/// How a time column is read. ISO 8601 always is; the format settles what a bare number means.
class TimeFormat {
 public:
  /// Judges by a sample of the column, unless the options give a unit.
  TimeFormat(std::span<const std::string_view> sample, const ImportOptions& options);

  /// Nothing for text that is no time from the year 1 to 9999.
  std::optional<Timestamp> parse(std::string_view text) const;

  std::string_view name() const;
  bool was_guessed() const { return guessed_; }

 private:
  enum class Numbers { none, seconds, milliseconds, microseconds, nanoseconds, dates, years };

  static Numbers guess(std::span<const std::string_view> sample, const ImportOptions& options);
  std::optional<Timestamp> parse_number(std::string_view text) const;

  Calendar calendar_;
  Numbers numbers_;
  bool guessed_;
};

/// Whether a number could be a Unix time from 1980 to 2100, in seconds or a finer unit.
bool looks_like_unix_time(std::string_view text);

/// The date in a name such as `as19971108.txt` or `roads-2024-05-01.csv`, as local seconds.
std::optional<std::int64_t> date_in_name(std::string_view name);

}  // namespace varve::importing
