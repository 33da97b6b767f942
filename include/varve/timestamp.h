#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace varve {

/// An instant in UTC, counted from 1970 without leap seconds.
struct Timestamp {
  std::int64_t seconds = 0;
  std::int32_t nanoseconds = 0;  ///< From 0 to 999,999,999, after `seconds`.

  static Timestamp now();

  /// Reads ISO 8601: `2004-04-16`, `2004-04-16 09:30`, `2004-04-16T09:30:00.25+02:00`.
  /// A time without an offset is UTC.
  static std::optional<Timestamp> parse(std::string_view text);

  /// As in `2004-04-16T00:00:00Z`, with a fraction where there is one.
  std::string to_string() const;

  auto operator<=>(const Timestamp&) const = default;
};

}  // namespace varve
