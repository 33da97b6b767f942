#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace date {
class time_zone;
}

namespace varve::importing {

/// A length of time. Days and months follow the calendar, so they vary in seconds.
struct Span {
  enum class Unit { second, day, week, month };

  std::int64_t count = 0;
  Unit unit = Unit::second;

  /// Reads "30s", "15m", "1h", "1d", "1w", "1mo" or "1y". Errors name `flag`.
  static Span parse(std::string_view text, std::string_view flag);
  /// No such span is longer than this.
  std::int64_t most_seconds() const;
  bool same_length(const Span& other) const;
};

/// Arithmetic on seconds since 1970, by the clocks of one time zone.
class Calendar {
 public:
  /// An IANA name, or empty for UTC.
  explicit Calendar(const std::string& zone);

  /// The instant at which the clocks first show `local`, or skip it.
  std::int64_t to_utc(std::int64_t local) const;

  /// The end of the interval that holds `time`, which is later than it.
  std::int64_t interval_end(std::int64_t time, Span every) const;
  /// A day that the month lacks gives that month's last second.
  std::int64_t add(std::int64_t time, Span span) const;

 private:
  std::int64_t to_local(std::int64_t time) const;

  const date::time_zone* zone_ = nullptr;
};

}  // namespace varve::importing
