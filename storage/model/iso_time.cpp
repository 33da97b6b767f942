#include "storage/model/iso_time.h"

#include <chrono>

#include "storage/util/parse_number.h"
#include "storage/util/text.h"

namespace varve::storage {
namespace {

/// Reads a text from the left. A failed read sticks, so one check at the end does for all.
class Cursor {
 public:
  explicit Cursor(std::string_view text) : rest_(text) {}

  bool skip(std::string_view any_of) {
    if (rest_.empty() || any_of.find(rest_.front()) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }
  void expect(std::string_view any_of) { failed_ |= !skip(any_of); }

  int number(std::size_t digits, int highest) {
    const std::string_view text = rest_.substr(0, digits);
    failed_ |= text.size() != digits || !all_digits(text);
    if (failed_) return 0;
    rest_.remove_prefix(digits);
    int value = 0;
    for (const char c : text) value = value * 10 + (c - '0');
    failed_ |= value > highest;
    return value;
  }

  std::string_view digits() {
    const std::string_view text = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    failed_ |= text.empty();
    rest_.remove_prefix(text.size());
    return text;
  }

  std::string_view rest() const { return rest_; }
  bool read_whole() const { return !failed_ && rest_.empty(); }

 private:
  std::string_view rest_;
  bool failed_ = false;
};

Timestamp read_time_of_day(Cursor& in) {
  Timestamp time{.seconds = std::int64_t{in.number(2, 23)} * 3600};
  in.expect(":");
  time.seconds += std::int64_t{in.number(2, 59)} * 60;
  if (in.skip(":")) {
    time.seconds += in.number(2, 59);
    if (in.skip(".,")) time.nanoseconds = fraction_to_nanoseconds(in.digits());
  }
  return time;
}

std::int64_t read_offset(Cursor& in) {
  in.skip(" ");
  if (in.rest() == "UTC") {
    for (const char* letter : {"U", "T", "C"}) in.expect(letter);
    return 0;
  }
  if (in.skip("Zz")) return 0;
  const bool west = in.skip("-");
  if (!west) in.expect("+");
  std::int64_t offset = std::int64_t{in.number(2, 23)} * 3600;
  if (in.skip(":") || !in.rest().empty()) offset += std::int64_t{in.number(2, 59)} * 60;
  return west ? -offset : offset;
}

}  // namespace

std::optional<std::int64_t> start_of_date(int year, int month, int day) {
  if (month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date).time_since_epoch().count() * kSecondsPerDay;
}

std::int32_t fraction_to_nanoseconds(std::string_view digits) {
  std::int32_t nanoseconds = 0;
  for (std::size_t i = 0; i < 9; ++i) {
    nanoseconds = nanoseconds * 10 + (i < digits.size() ? digits[i] - '0' : 0);
  }
  return nanoseconds;
}

std::optional<IsoTime> parse_iso_time(std::string_view text) {
  Cursor in(text);
  const bool is_before_zero = in.skip("-");
  const std::string_view digits = in.digits();
  // Only Timestamp::to_string() writes years with a sign or more digits, and always in UTC.
  const bool is_far = is_before_zero || digits.size() > 4;
  if (digits.size() < 4 || digits.size() > 12 || (is_far && !text.ends_with('Z')))
    return std::nullopt;
  const std::int64_t year =
      parse_number<std::int64_t>(digits).value_or(0) * (is_before_zero ? -1 : 1);
  const std::int64_t era = floor_divide(year, 400);
  in.expect("-");
  const int month = in.number(2, 12);
  in.expect("-");
  const auto midnight = start_of_date(static_cast<int>(year - era * 400), month, in.number(2, 31));
  if (!midnight) return std::nullopt;

  IsoTime parsed;
  if (in.skip("Tt ")) {
    parsed.time = read_time_of_day(in);
    parsed.has_offset = !in.rest().empty();
    if (parsed.has_offset) parsed.time.seconds -= read_offset(in);
  }
  __extension__ const __int128 seconds =
      __int128{era} * kDaysPerEra * kSecondsPerDay + *midnight + parsed.time.seconds;
  parsed.time.seconds = static_cast<std::int64_t>(seconds);
  return in.read_whole() && parsed.time.seconds == seconds ? std::optional(parsed) : std::nullopt;
}

}  // namespace varve::storage
