// Times are instants, and their parts are those of UTC.
#include <chrono>
#include <map>

#include "query/functions/functions.h"
#include "query/values/compare.h"
#include "storage/model/iso_time.h"
#include "storage/util/text.h"

namespace varve::query {
namespace {

using storage::floor_divide;
using storage::kSecondsPerDay;

[[noreturn]] void bad_time(const std::string& what) {
  throw QueryError("ArgumentError: InvalidArgumentValue", what,
                   "write datetime('2004-04-16T09:30:00Z'), datetime({epochSeconds: n}) or "
                   "date({year: 2004, month: 4, day: 16})");
}

Timestamp in_calendar(Timestamp time) {
  if (!storage::is_in_calendar(time.seconds)) bad_time("the time is not from the year 1 to 9999");
  return time;
}

Timestamp from_parts(const Datum& map) {
  std::map<std::string, std::int64_t> parts;
  for (std::size_t i = 0; i < map.items().size(); ++i) {
    if (!map.items()[i].is<std::int64_t>())
      unsupported({}, "a part of a time that is no integer, such as a zone,",
                  "write the time as text, with its offset");
    parts[map.parts().names[i]] = map.items()[i].as<std::int64_t>();
  }
  const auto take = [&](const char* name, std::int64_t least, std::int64_t most) {
    const auto part = parts.extract(name);
    if (part && (part.mapped() < least || part.mapped() > most))
      bad_time(std::string(name) + " is out of range");
    return part ? part.mapped() : least;
  };
  Timestamp time;
  if (parts.contains("epochMillis")) {
    const std::int64_t millis = take("epochMillis", INT64_MIN / 2, INT64_MAX);
    time = {floor_divide(millis, 1000),
            static_cast<std::int32_t>(millis - floor_divide(millis, 1000) * 1000) * 1'000'000};
  } else if (parts.contains("epochSeconds")) {
    time = {take("epochSeconds", INT64_MIN, INT64_MAX)};
  } else {
    const bool has_year = parts.contains("year");
    const auto day = storage::start_of_date(static_cast<int>(take("year", 1, 9999)),
                                            static_cast<int>(take("month", 1, 12)),
                                            static_cast<int>(take("day", 1, 31)));
    if (!day || !has_year) bad_time("the calendar has no such date");
    time = {*day + take("hour", 0, 23) * 3600 + take("minute", 0, 59) * 60 + take("second", 0, 59),
            static_cast<std::int32_t>(take("nanosecond", 0, 999'999'999))};
  }
  if (!parts.empty())
    unsupported({}, "the part " + storage::in_quotes(parts.begin()->first) + " here");
  return time;
}

Timestamp time_in(Arguments args) {
  if (args[0].is<Map>()) return in_calendar(from_parts(args[0]));
  if (!args[0].is<std::string>()) return in_calendar(instant_of(args[0]));
  const auto time = Timestamp::parse(args[0].as<std::string>());
  if (!time) bad_time(storage::in_quotes(args[0].as<std::string>()) + " is not a time in ISO 8601");
  return in_calendar(*time);
}

Datum date_of(Timestamp time) { return Date{floor_divide(time.seconds, kSecondsPerDay)}; }

Timestamp truncated(Arguments args) {
  static const std::map<std::string, std::int64_t> kSeconds = {
      {"second", 1}, {"minute", 60}, {"hour", 3600}, {"day", kSecondsPerDay}};
  const auto& unit = args[0].as<std::string>();
  const Timestamp time = time_in(args.subspan(1));
  const auto part = [&](const char* name) {
    return static_cast<int>(time_part(time, name).as<std::int64_t>());
  };
  if (kSeconds.contains(unit))
    return {floor_divide(time.seconds, kSeconds.at(unit)) * kSeconds.at(unit)};
  if (unit == "week")
    return {(floor_divide(time.seconds, kSecondsPerDay) - part("dayOfWeek") + 1) * kSecondsPerDay};
  if (unit != "month" && unit != "quarter" && unit != "year")
    unsupported({}, "the unit " + storage::in_quotes(unit),
                "choose year, quarter, month, week, day, hour, minute or second");
  return {*storage::start_of_date(part("year"),
                                  unit == "year"    ? 1
                                  : unit == "month" ? part("month")
                                                    : part("quarter") * 3 - 2,
                                  1)};
}

}  // namespace

Datum time_part(const Datum& time, const std::string& name) {
  namespace chrono = std::chrono;
  const auto [seconds, nanoseconds] = in_calendar(instant_of(time));
  const chrono::sys_days day{chrono::days(floor_divide(seconds, kSecondsPerDay))};
  const chrono::year_month_day date(day);
  const std::int64_t clock = seconds - day.time_since_epoch().count() * kSecondsPerDay;
  const std::int64_t weekday = chrono::weekday(day).iso_encoding();
  const chrono::sys_days thursday = day + chrono::days(4 - weekday);
  const chrono::year week_year = chrono::year_month_day(thursday).year();
  const std::int64_t month = static_cast<unsigned>(date.month());
  const std::initializer_list<std::pair<std::string_view, std::int64_t>> parts = {
      {"year", static_cast<int>(date.year())},
      {"quarter", (month + 2) / 3},
      {"month", month},
      {"day", static_cast<unsigned>(date.day())},
      {"week", (thursday - chrono::sys_days(week_year / 1 / 1)).count() / 7 + 1},
      {"weekYear", static_cast<int>(week_year)},
      {"dayOfWeek", weekday},
      {"ordinalDay", (day - chrono::sys_days(date.year() / 1 / 1)).count() + 1},
      {"hour", clock / 3600},
      {"minute", clock / 60 % 60},
      {"second", clock % 60},
      {"millisecond", nanoseconds / 1'000'000},
      {"microsecond", nanoseconds / 1000},
      {"nanosecond", nanoseconds},
      {"epochSeconds", seconds},
      {"epochMillis", seconds * 1000 + nanoseconds / 1'000'000}};
  for (const auto& [known, value] : parts) {
    if (known == name) return value;
  }
  unsupported({}, "the part " + storage::in_quotes(name) + " of a time",
              "ask for year, month, day, hour, epochSeconds or their like");
}

std::span<const Function> time_functions() {
  constexpr Types kTimes = types_of(Type::text, Type::map, Type::timestamp, Type::date);
  static const std::vector<Function> kAll = {
      {"datetime",
       0,
       {kTimes},
       Type::timestamp,
       [](Arguments args, Guard& guard) {
         return Datum(args.empty() ? guard.now() : time_in(args));
       }},
      {"date",
       0,
       {kTimes},
       Type::date,
       [](Arguments args, Guard& guard) {
         return date_of(args.empty() ? guard.now() : time_in(args));
       }},
      {"datetime.truncate",
       2,
       {types_of(Type::text), kTimes},
       Type::timestamp,
       [](Arguments args, Guard&) { return Datum(truncated(args)); }},
      {"date.truncate",
       2,
       {types_of(Type::text), kTimes},
       Type::date,
       [](Arguments args, Guard&) { return date_of(truncated(args)); }},
      {"timestamp",
       0,
       {},
       Type::integer,
       [](Arguments, Guard& guard) { return time_part(guard.now(), "epochMillis"); }},
  };
  return kAll;
}

}  // namespace varve::query
