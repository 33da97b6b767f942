#include "src/import/time_format.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <vector>

#include "storage/model/iso_time.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using storage::all_digits;
using storage::kNanosecondsPerSecond;

constexpr std::int64_t kYear1 = -62'135'596'800;
constexpr std::int64_t kYear10000 = 253'402'300'800;

template <class Number>
std::optional<Number> parse_all(std::string_view text) {
  Number number = 0;
  const auto [end, failure] = std::from_chars(text.begin(), text.end(), number);
  return failure == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

std::optional<std::int64_t> parse_compact_date(std::string_view text) {
  const int digits = text.size() == 8 ? parse_all<int>(text).value_or(0) : 0;
  if (digits < 1800'00'00 || digits >= 2200'00'00) return std::nullopt;
  return storage::start_of_date(digits / 10000, digits / 100 % 100, digits % 100);
}

std::optional<std::int64_t> parse_year(std::string_view text) {
  const int year = text.size() == 4 ? parse_all<int>(text).value_or(0) : 0;
  return year >= 1000 && year < 2200 ? storage::start_of_date(year, 1, 1) : std::nullopt;
}

/// Exact, where a double would lose the nanoseconds.
std::optional<Timestamp> parse_count(std::string_view text, std::int64_t per_second) {
  const std::size_t point = text.find('.');
  const auto whole = parse_all<std::int64_t>(text.substr(0, point));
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
    : calendar_(options.time_zone),
      numbers_(guess(sample, options)),
      guessed_(options.time_unit == TimeUnit::automatic && numbers_ != Numbers::none) {}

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
    if (const auto number = parse_all<double>(text); number && std::isfinite(*number))
      sizes.push_back(std::abs(*number));
    dates += parse_compact_date(text).has_value();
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
  const auto local = numbers_ == Numbers::dates ? parse_compact_date(text) : parse_year(text);
  return local ? std::optional(Timestamp{calendar_.to_utc(*local)}) : std::nullopt;
}

std::optional<Timestamp> TimeFormat::parse(std::string_view text) const {
  auto time = parse_number(text);
  if (auto iso = time ? std::nullopt : storage::parse_iso_time(text)) {
    if (!iso->has_offset) iso->time.seconds = calendar_.to_utc(iso->time.seconds);
    time = iso->time;
  }
  return time && time->seconds >= kYear1 && time->seconds < kYear10000 ? time : std::nullopt;
}

std::string_view TimeFormat::name() const {
  constexpr std::array kNames = {"ISO 8601",
                                 "Unix seconds",
                                 "Unix milliseconds",
                                 "Unix microseconds",
                                 "Unix nanoseconds",
                                 "dates (YYYYMMDD)",
                                 "years"};
  return kNames.at(static_cast<std::size_t>(numbers_));
}

bool looks_like_unix_time(std::string_view text) {
  const double number = parse_all<double>(text).value_or(0);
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
