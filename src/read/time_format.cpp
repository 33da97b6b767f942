#include "src/read/time_format.h"

#include <algorithm>
#include <array>

#include <climits>
#include <cmath>
#include <ctime>
#include <vector>

#include "src/read/written_date.h"
#include "storage/model/iso_time.h"
#include "storage/util/parse_number.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using storage::all_digits;
using storage::kNanosecondsPerSecond;

using storage::kYear1;

std::optional<std::int64_t> parse_compact_date(std::string_view text) {
  const int digits = text.size() == 8 ? storage::parse_number<int>(text).value_or(0) : 0;
  if (digits < 1800'00'00 || digits >= 2200'00'00) return std::nullopt;
  return storage::start_of_date(digits / 10000, digits / 100 % 100, digits % 100);
}

/// The same, and then perhaps a clock as HHMM or HHMMSS.
std::optional<std::int64_t> parse_compact_time(std::string_view text) {
  if (text.size() != 12 && text.size() != 14) return parse_compact_date(text);
  const auto day = all_digits(text) ? parse_compact_date(text.substr(0, 8)) : std::nullopt;
  const int clock =
      storage::parse_number<int>(text.substr(8)).value_or(0) * (text.size() == 12 ? 100 : 1);
  if (!day || clock >= 24'00'00 || clock / 100 % 100 >= 60 || clock % 100 >= 60)
    return std::nullopt;
  return *day + std::int64_t{clock / 10000 * 3600 + clock / 100 % 100 * 60 + clock % 100};
}

std::optional<std::int64_t> parse_year(std::string_view text) {
  const int year = text.size() == 4 ? storage::parse_number<int>(text).value_or(0) : 0;
  return year >= 1000 && year < 2200 ? storage::start_of_date(year, 1, 1) : std::nullopt;
}

/// Exact, where a double would lose the nanoseconds.
std::optional<Timestamp> parse_count(std::string_view text, std::int64_t per_second) {
  if (const auto seconds = per_second == 1 ? storage::canonical_integer(text) : std::nullopt)
    return Timestamp{std::max(*seconds, kYear1 - 1)};
  const std::size_t point = text.find_first_of(".,");
  const auto whole = storage::parse_number<std::int64_t>(text.substr(0, point));
  const std::string_view decimals = point == std::string_view::npos ? "" : text.substr(point + 1);
  if (!whole || (!decimals.empty() && !all_digits(decimals))) return std::nullopt;
  const std::int64_t part = storage::fraction_to_nanoseconds(decimals) / per_second;
  const std::int64_t nanoseconds = *whole % per_second * (kNanosecondsPerSecond / per_second) +
                                   (text.starts_with('-') ? -part : part);
  const std::int64_t seconds = std::max(*whole / per_second, kYear1 - 1);
  if (nanoseconds >= 0) return Timestamp{seconds, static_cast<std::int32_t>(nanoseconds)};
  return Timestamp{seconds - 1, static_cast<std::int32_t>(nanoseconds + kNanosecondsPerSecond)};
}

}  // namespace

TimeFormat::TimeFormat(std::span<const std::string_view> sample, const ImportOptions& options)
    : calendar_(options.time_zone), numbers_(guess(sample, options)) {
  order_was_given_ = options.time_format == "day-first" || options.time_format == "month-first";
  if (order_was_given_) {
    order_ = options.time_format == "day-first" ? Order::day_first : Order::month_first;
  } else if (!options.time_format.empty()) {
    pattern_ = options.time_format;
  } else if (numbers_ == Numbers::none) {
    judge_order(sample);
  } else if (options.time_unit == TimeUnit::automatic) {
    guessed_flag_ = "--time-unit";
  }
}

void TimeFormat::judge_order(std::span<const std::string_view> sample) {
  std::int64_t for_day_first = 0;
  for (const std::string_view text : sample) {
    const auto date = WrittenDate::parse(text);
    if (!date || !date->may_swap || date->short_year) continue;
    has_swappable_ = true;
    for_day_first += int{date->day > 12} - int{date->month > 12};
  }
  if (for_day_first == 0) return;
  order_ = for_day_first > 0 ? Order::day_first : Order::month_first;
  guessed_flag_ = "--time-format";
}

TimeFormat::Numbers TimeFormat::guess(std::span<const std::string_view> sample,
                                      const ImportOptions& options) {
  switch (options.time_unit) {
    case TimeUnit::seconds: return Numbers::seconds;
    case TimeUnit::milliseconds: return Numbers::milliseconds;
    case TimeUnit::microseconds: return Numbers::microseconds;
    case TimeUnit::nanoseconds: return Numbers::nanoseconds;
    case TimeUnit::automatic: break;
  }
  std::vector<double> sizes;
  std::size_t dates = 0;
  std::size_t years = 0;
  for (const std::string_view text : sample) {
    if (const auto number = storage::parse_number<double>(text.substr(0, text.find(',')));
        number && std::isfinite(*number))
      sizes.push_back(std::abs(*number));
    dates += parse_compact_time(text).has_value();
    years += parse_year(text).has_value();
  }
  if (sizes.empty() || sizes.size() * 2 < sample.size()) return Numbers::none;
  if (dates * 4 >= sizes.size() * 3) return Numbers::dates;
  if (years == sizes.size() && Span::parse(options.every, "--every").unit == Span::Unit::month)
    return Numbers::years;
  std::ranges::sort(sizes);
  const double median = sizes[sizes.size() / 2];
  if (median < 1e11) return Numbers::seconds;
  if (median < 1e14) return Numbers::milliseconds;
  return median < 1e17 ? Numbers::microseconds : Numbers::nanoseconds;
}

std::optional<Timestamp> TimeFormat::parse_number(std::string_view text) const {
  switch (numbers_) {
    case Numbers::none: return std::nullopt;
    case Numbers::seconds: return parse_count(text, 1);
    case Numbers::milliseconds: return parse_count(text, 1000);
    case Numbers::microseconds: return parse_count(text, 1'000'000);
    case Numbers::nanoseconds: return parse_count(text, kNanosecondsPerSecond);
    default: break;
  }
  const auto local = numbers_ == Numbers::dates ? parse_compact_time(text) : parse_year(text);
  return local ? std::optional(Timestamp{calendar_.to_utc(*local)}) : std::nullopt;
}

std::optional<Timestamp> TimeFormat::parse_written(std::string_view text, Order order) const {
  auto date = WrittenDate::parse(text);
  // With a short year, even the year's place is in doubt.
  if (!date ||
      (date->may_swap && (order == Order::unknown || (date->short_year && !order_was_given_))))
    return std::nullopt;
  if (date->may_swap && order == Order::month_first) std::swap(date->day, date->month);
  const auto day = date->day <= 31 && date->month <= 12
                       ? storage::start_of_date(date->year, date->month, date->day)
                       : std::nullopt;
  if (!day) return std::nullopt;
  const std::int64_t local = *day + date->seconds;
  return Timestamp{date->offset ? local - *date->offset : calendar_.to_utc(local),
                   date->nanoseconds};
}

std::optional<Timestamp> TimeFormat::parse_by_pattern(std::string_view text) const {
  constexpr long kNoOffset = LONG_MIN;
  const std::string whole(text);
  std::tm parts = {};
  parts.tm_mday = 1;
  parts.tm_year = INT_MIN / 2;
  parts.tm_gmtoff = kNoOffset;
  if (::strptime(whole.c_str(), pattern_.c_str(), &parts) != whole.data() + whole.size() ||
      parts.tm_year < -1900)
    return std::nullopt;
  const auto day = storage::start_of_date(parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday);
  if (!day) return std::nullopt;
  const std::int64_t local =
      *day + (std::int64_t{parts.tm_hour} * 60 + parts.tm_min) * 60 + parts.tm_sec;
  return Timestamp{parts.tm_gmtoff != kNoOffset ? local - parts.tm_gmtoff
                                                : calendar_.to_utc(local)};
}

std::optional<Timestamp> TimeFormat::parse(std::string_view text, Order order) const {
  auto time = pattern_.empty() ? parse_number(text) : parse_by_pattern(text);
  if (!time && !pattern_.empty()) return std::nullopt;
  if (auto iso = time ? std::nullopt : storage::parse_iso_time(text)) {
    if (!iso->has_offset) iso->time.seconds = calendar_.to_utc(iso->time.seconds);
    time = iso->time;
  }
  if (!time) time = parse_written(text, order);
  return time && storage::is_in_calendar(time->seconds) ? time : std::nullopt;
}

std::string TimeFormat::name() const {
  if (!pattern_.empty()) return storage::in_quotes(pattern_);
  if (order_ != Order::unknown)
    return order_ == Order::day_first ? "dates, day first" : "dates, month first";
  constexpr std::array kNames = {"ISO 8601 or written dates",
                                 "Unix seconds",
                                 "Unix milliseconds",
                                 "Unix microseconds",
                                 "Unix nanoseconds",
                                 "dates (YYYYMMDD)",
                                 "years"};
  return kNames.at(static_cast<std::size_t>(numbers_));
}

bool looks_like_unix_time(std::string_view text) {
  const double number = storage::parse_number<double>(text).value_or(0);
  return std::ranges::any_of(std::array{1.0, 1e3, 1e6, 1e9}, [&](double per_second) {
    return number >= 3.15e8 * per_second && number < 4.1e9 * per_second;
  });
}

std::optional<std::int64_t> date_in_name(std::string_view name) {
  for (std::size_t at = 0; at < name.size(); ++at) {
    if (at > 0 && storage::is_digit(name[at - 1])) continue;
    std::string digits(name.substr(at, 10));
    const bool dashed = digits.size() == 10 && digits[4] == digits[7] &&
                        std::string_view("-_.").find(digits[4]) != std::string_view::npos;
    if (dashed) digits.erase(7, 1).erase(4, 1);
    const std::size_t end = at + (dashed ? 10 : 8);
    if (end < name.size() && storage::is_digit(name[end])) continue;
    if (const auto date = parse_compact_date(digits.substr(0, 8))) return date;
  }
  return std::nullopt;
}

}  // namespace varve::importing
