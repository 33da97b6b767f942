#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "src/read/calendar.h"
#include "storage/model/iso_time.h"
#include "varve/import.h"

namespace varve::importing {

/// How a time column is read. ISO 8601 and dates with a month's name always are. The format settles
/// what a bare number means, and whether 01/02/2004 starts with the day.
class TimeFormat {
 public:
  enum class Order { unknown, day_first, month_first };

  /// Judges by a sample of the column whatever the options leave open.
  TimeFormat(std::span<const std::string_view> sample, const ImportOptions& options);

  /// Nothing for text that is no time from the year 1 to 9999.
  std::optional<Timestamp> parse(std::string_view text) const { return parse(text, order_); }
  std::optional<Timestamp> parse(std::string_view text, Order order) const;

  /// Whether parse() would give the number, which is not negative, as it stands.
  bool takes_as_seconds(std::int64_t number) const {
    return numbers_ == Numbers::seconds && pattern_.empty() && storage::is_in_calendar(number);
  }

  /// The sample has dates that can be read both ways, and none that settles it.
  bool is_undecided() const { return has_swappable_ && order_ == Order::unknown; }
  void decide(Order order) { order_ = order; }

  std::string name() const;
  /// The flag that overrides what was guessed, if anything was.
  const char* guessed_flag() const { return guessed_flag_; }

 private:
  enum class Numbers { none, seconds, milliseconds, microseconds, nanoseconds, dates, years };

  static Numbers guess(std::span<const std::string_view> sample, const ImportOptions& options);
  void judge_order(std::span<const std::string_view> sample);
  std::optional<Timestamp> parse_number(std::string_view text) const;
  std::optional<Timestamp> parse_written(std::string_view text, Order order) const;
  std::optional<Timestamp> parse_by_pattern(std::string_view text) const;

  Calendar calendar_;
  Numbers numbers_;
  std::string pattern_;
  Order order_ = Order::unknown;
  bool order_was_given_ = false;
  bool has_swappable_ = false;
  const char* guessed_flag_ = nullptr;
};

/// Whether a number could be a Unix time from 1980 to 2100, in seconds or a finer unit.
bool looks_like_unix_time(std::string_view text);

/// The date in a name such as `as19971108.txt` or `roads-2024-05-01.csv`, as local seconds.
std::optional<std::int64_t> date_in_name(std::string_view name);

}  // namespace varve::importing
