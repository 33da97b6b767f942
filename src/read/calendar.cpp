#include "src/read/calendar.h"

#include <date/tz.h>
#include <fmt/core.h>

#include <array>
#include <charconv>

#include "storage/model/iso_time.h"
#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::importing {
namespace {

using storage::floor_divide;
using storage::kSecondsPerDay;

constexpr std::int64_t kFirstMonday = 4 * kSecondsPerDay;
constexpr std::int64_t kLongestSpan = kSecondsPerDay * 372 * 1000;

struct Suffix {
  std::string_view text;
  Span one;
};

constexpr std::array<Suffix, 7> kSuffixes = {{{"s", {1, Span::Unit::second}},
                                              {"m", {60, Span::Unit::second}},
                                              {"h", {3600, Span::Unit::second}},
                                              {"d", {1, Span::Unit::day}},
                                              {"w", {1, Span::Unit::week}},
                                              {"mo", {1, Span::Unit::month}},
                                              {"y", {12, Span::Unit::month}}}};

/// Requires a span that is not in months.
std::int64_t fixed_seconds(Span span) {
  if (span.unit == Span::Unit::second) return span.count;
  return span.count * kSecondsPerDay * (span.unit == Span::Unit::week ? 7 : 1);
}

/// Months count from January of the year 0.
std::int64_t month_of(std::int64_t local) {
  const date::year_month_day day{date::sys_days(date::days(floor_divide(local, kSecondsPerDay)))};
  return std::int64_t{static_cast<int>(day.year())} * 12 + static_cast<unsigned>(day.month()) - 1;
}

std::int64_t start_of_month(std::int64_t month) {
  const std::int64_t year = floor_divide(month, 12);
  return storage::start_of_date(static_cast<int>(year), static_cast<int>(month - year * 12) + 1, 1)
      .value_or(0);
}

std::int64_t next_boundary(std::int64_t local, Span every) {
  if (every.unit == Span::Unit::month)
    return start_of_month((floor_divide(month_of(local), every.count) + 1) * every.count);
  const std::int64_t origin = every.unit == Span::Unit::week ? kFirstMonday : 0;
  return origin + (floor_divide(local - origin, fixed_seconds(every)) + 1) * fixed_seconds(every);
}

}  // namespace

Span Span::parse(std::string_view text, std::string_view flag) {
  std::int32_t count = 0;
  const std::string_view suffix(std::from_chars(text.begin(), text.end(), count).ptr, text.end());
  for (const Suffix& known : kSuffixes) {
    const Span span{known.one.count * count, known.one.unit};
    if (known.text == suffix && count > 0 && span.most_seconds() <= kLongestSpan + kSecondsPerDay)
      return span;
  }
  throw Error(
      ErrorKind::invalid_argument,
      fmt::format("{} {} is not a span of time", flag, storage::in_quotes(text)),
      "write a whole number and a unit, as in 30s, 15m, 1h, 1d, 1w, 1mo or 1y, up to 1000y");
}

std::int64_t Span::most_seconds() const {
  return (unit == Unit::month ? count * 31 * kSecondsPerDay : fixed_seconds(*this)) +
         kSecondsPerDay;
}

bool Span::same_length(const Span& other) const {
  return (unit == Unit::month) == (other.unit == Unit::month) &&
         most_seconds() == other.most_seconds();
}

Calendar::Calendar(const std::string& zone) {
  if (zone.empty() || zone == "UTC") return;
  try {
    zone_ = date::locate_zone(zone);
  } catch (const std::runtime_error&) {
    throw Error(ErrorKind::invalid_argument, "unknown time zone " + storage::in_quotes(zone),
                "give an IANA name, such as Europe/Paris");
  }
}

std::int64_t Calendar::to_local(std::int64_t time) const {
  if (zone_ == nullptr) return time;
  return zone_->to_local(date::sys_seconds(std::chrono::seconds(time))).time_since_epoch().count();
}

std::int64_t Calendar::to_utc(std::int64_t local) const {
  if (zone_ == nullptr) return local;
  return zone_->to_sys(date::local_seconds(std::chrono::seconds(local)), date::choose::earliest)
      .time_since_epoch()
      .count();
}

std::int64_t Calendar::interval_end(std::int64_t time, Span every) const {
  const std::int64_t local = to_local(time);
  std::int64_t boundary = next_boundary(local, every);
  // Short intervals run on through an hour that the clocks repeat.
  if (every.unit == Span::Unit::second && 3600 % every.count == 0) return time + boundary - local;
  while (to_utc(boundary) <= time) boundary = next_boundary(boundary, every);
  return to_utc(boundary);
}

std::int64_t Calendar::add(std::int64_t time, Span span) const {
  if (span.unit == Span::Unit::second) return time + span.count;
  const std::int64_t local = to_local(time);
  if (span.unit != Span::Unit::month) return to_utc(local + fixed_seconds(span));
  const std::int64_t month = month_of(local);
  return to_utc(std::min(start_of_month(month + span.count) + local - start_of_month(month),
                         start_of_month(month + span.count + 1) - 1));
}

}  // namespace varve::importing
