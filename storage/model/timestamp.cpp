#include "varve/timestamp.h"

#include <fmt/core.h>

#include <chrono>

#include "storage/model/iso_time.h"

namespace varve {

Timestamp Timestamp::now() {
  const auto since_epoch = std::chrono::system_clock::now().time_since_epoch();
  return {.seconds = std::chrono::floor<std::chrono::seconds>(since_epoch).count()};
}

std::optional<Timestamp> Timestamp::parse(std::string_view text) {
  const auto parsed = storage::parse_iso_time(text);
  return parsed ? std::optional(parsed->time) : std::nullopt;
}

std::string Timestamp::to_string() const {
  using storage::kDaysPerEra;
  using storage::kSecondsPerDay;
  const std::int64_t days = storage::floor_divide(seconds, kSecondsPerDay);
  const std::int64_t era = storage::floor_divide(days, kDaysPerEra);
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(days - era * kDaysPerEra))};
  const std::int64_t year = static_cast<int>(date.year()) + era * 400;
  const std::int64_t second = (seconds % kSecondsPerDay + kSecondsPerDay) % kSecondsPerDay;

  std::string text =
      fmt::format("{:0{}}-{:02}-{:02}T{:02}:{:02}:{:02}", year, year < 0 ? 5 : 4,
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                  second / 3600, second / 60 % 60, second % 60);
  if (nanoseconds != 0) {
    text += fmt::format(".{:09}", nanoseconds);
    while (text.ends_with("000")) text.resize(text.size() - 3);
  }
  return text + 'Z';
}

}  // namespace varve
