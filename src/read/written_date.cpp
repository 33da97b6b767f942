#include "src/read/written_date.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <string>
#include <vector>

#include "storage/model/iso_time.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

constexpr std::array<std::string_view, 12> kMonths = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<std::string_view, 7> kWeekdays = {
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

class DateScanner {
 public:
  explicit DateScanner(std::string_view text) : text_(storage::lower_case(text)), rest_(text_) {}

  std::optional<WrittenDate> scan() {
    while (!rest_.empty()) {
      if (std::string_view(" ,./-:").find(rest_[0]) != std::string_view::npos) {
        rest_.remove_prefix(1);
      } else if (!(storage::is_digit(rest_[0]) ? scan_number() : scan_word())) {
        return std::nullopt;
      }
    }
    return (month_name_ != 0 ? place_beside_name() : place_numbers()) ? std::optional(date_)
                                                                      : std::nullopt;
  }

 private:
  static int value_of(std::string_view digits) {
    int value = 0;
    std::from_chars(digits.begin(), digits.end(), value);
    return value;
  }

  std::string_view take_run(std::string_view of) {
    const std::string_view run = rest_.substr(0, rest_.find_first_not_of(of));
    rest_.remove_prefix(run.size());
    return run;
  }

  std::string_view take_digits() { return take_run("0123456789"); }

  bool take(std::string_view word) {
    return rest_.starts_with(word) && (rest_.remove_prefix(word.size()), true);
  }

  bool scan_number() {
    const std::string_view digits = take_digits();
    if (digits.size() <= 2 && take(":"))
      return !std::exchange(has_clock_, true) && scan_clock(value_of(digits));
    numbers_.push_back(digits);
    std::ranges::any_of(std::array{"st", "nd", "rd", "th"},
                        [&](const char* ending) { return take(ending); });
    return digits.size() <= 2 || digits.size() == 4;
  }

  bool scan_clock(int hour) {
    const std::string_view minute = take_digits();
    const std::string_view second = take(":") ? take_digits() : "00";
    if (take(".")) date_.nanoseconds = storage::fraction_to_nanoseconds(take_digits());
    take_run(" ");
    if (const bool late = take("pm") || take("p.m."); late || take("am") || take("a.m.")) {
      if (hour < 1 || hour > 12) return false;
      hour = hour % 12 + (late ? 12 : 0);
    }
    date_.seconds = (std::int64_t{hour} * 60 + value_of(minute)) * 60 + value_of(second);
    return minute.size() == 2 && second.size() == 2 && hour < 24 && value_of(minute) < 60 &&
           value_of(second) < 60 && scan_zone();
  }

  bool scan_zone() {
    take_run(" ");
    if (take("utc") || take("gmt") || take("z")) date_.offset = 0;
    const bool west = take("-");
    if (!west && !take("+")) return true;
    std::string digits(take_digits());
    if (digits.size() == 1) digits.insert(0, "0");
    if (digits.size() == 2) digits += take(":") ? take_digits() : "00";
    const int zone = value_of(digits);
    date_.offset = (west ? -60 : 60) * (std::int64_t{zone} / 100 * 60 + zone % 100);
    return digits.size() == 4 && zone < 2400 && zone % 100 < 60;
  }

  bool scan_word() {
    const std::string_view word = take_run("abcdefghijklmnopqrstuvwxyz");
    const auto is_short_for = [&](std::string_view name) {
      return word.size() >= 3 && name.starts_with(word);
    };
    if (word == "t" || word == "at" || word == "of" || std::ranges::any_of(kWeekdays, is_short_for))
      return true;
    const auto* const month = std::ranges::find_if(kMonths, is_short_for);
    return month != kMonths.end() &&
           std::exchange(month_name_, static_cast<int>(month - kMonths.begin()) + 1) == 0;
  }

  bool set_year(std::string_view digits) {
    date_.year = value_of(digits);
    date_.short_year = digits.size() == 2;
    if (date_.short_year) date_.year += date_.year < 69 ? 2000 : 1900;
    return digits.size() >= 2;
  }

  bool place_beside_name() {
    date_.month = month_name_;
    if (numbers_.size() == 1) return numbers_[0].size() == 4 && set_year(numbers_[0]);
    if (numbers_.size() != 2) return false;
    const bool year_first = numbers_[0].size() == 4;
    date_.day = value_of(numbers_[year_first]);
    return set_year(numbers_[!year_first]);
  }

  bool place_numbers() {
    // With a point, a year and a month would be a plain number.
    if (numbers_.size() == 2 && numbers_[0].size() == 4 &&
        text_.find_first_of(".,") == std::string::npos)
      numbers_.emplace_back("1");
    if (numbers_.size() != 3) return false;
    date_.may_swap = numbers_[0].size() != 4;
    date_.month = value_of(numbers_[1]);
    date_.day = value_of(numbers_[date_.may_swap ? 0 : 2]);
    return set_year(numbers_[date_.may_swap ? 2 : 0]);
  }

  std::string text_;
  std::string_view rest_;
  WrittenDate date_;
  std::vector<std::string_view> numbers_;
  int month_name_ = 0;
  bool has_clock_ = false;
};

}  // namespace

std::optional<WrittenDate> WrittenDate::parse(std::string_view text) {
  constexpr std::size_t kLongest = 100;
  return text.size() <= kLongest ? DateScanner(text).scan() : std::nullopt;
}

}  // namespace varve::importing
