#include <charconv>
#include <cmath>
#include <numbers>
#include <random>

#include "query/functions/functions.h"
#include "storage/util/text.h"

namespace varve::query {
namespace {

template <class Number>
Datum read_whole(std::string_view text) {
  text = storage::trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number number = 0;
  const auto [end, failure] = std::from_chars(text.begin(), text.end(), number);
  return failure == std::errc() && end == text.end() ? Datum(number) : Datum();
}

Datum to_float(Arguments args, Guard& /*guard*/) {
  return args[0].is_number() ? Datum(args[0].number())
                             : read_whole<double>(args[0].as<std::string>());
}

Datum to_integer(Arguments args, Guard& guard) {
  if (args[0].is<bool>()) return std::int64_t{args[0].as<bool>()};
  Datum number =
      args[0].is<std::string>() ? read_whole<std::int64_t>(args[0].as<std::string>()) : args[0];
  if (number.is_null()) number = to_float(args, guard);
  if (!number.is<double>()) return number;
  if (std::isnan(number.number())) return {};
  if (number.number() < -0x1p63 || number.number() >= 0x1p63)
    throw QueryError("ArithmeticError: IntegerOverflow", "the number does not fit a 64-bit integer",
                     "keep it as a float");
  return static_cast<std::int64_t>(number.number());
}

Datum to_boolean(Arguments args, Guard& /*guard*/) {
  if (args[0].is<std::int64_t>()) return args[0].as<std::int64_t>() != 0;
  if (args[0].is<bool>()) return args[0];
  const std::string word = storage::lower_case(storage::trimmed(args[0].as<std::string>()));
  return word == "true" || word == "false" ? Datum(word == "true") : Datum();
}

/// A tie goes up, and with a number of digits away from zero.
Datum rounded(Arguments args, Guard& /*guard*/) {
  const double number = args[0].number();
  if (args.size() == 1)
    return number - std::floor(number) == 0.5 ? std::ceil(number) : std::round(number);
  // A power of ten is exact only where it is whole.
  const double scale = std::pow(10, std::abs(args[1].number()));
  if (args[1].number() < 0 && std::isfinite(number))
    return std::isinf(scale) ? 0.0 : std::round(number / scale) * scale;
  return std::abs(number * scale) < 0x1p53 ? std::round(number * scale) / scale : number;
}

Datum random_share(Arguments /*args*/, Guard& /*guard*/) {
  thread_local std::mt19937_64 random(std::random_device{}());
  return static_cast<double>(random() >> 11) * 0x1p-53;
}

template <double (*kCompute)(double)>
Function of_real(std::string_view name) {
  return {name, 1, {kNumbers}, Type::real, [](Arguments args, Guard&) {
            return Datum(kCompute(args[0].number()));
          }};
}

}  // namespace

std::span<const Function> number_functions() {
  constexpr Types kText = types_of(Type::text);
  static const std::vector<Function> kAll = {
      {"toFloat", 1, {kNumbers | kText}, Type::real, to_float},
      {"toInteger", 1, {kNumbers | kText | types_of(Type::boolean)}, Type::integer, to_integer},
      {"toBoolean", 1, {kText | types_of(Type::boolean, Type::integer)}, Type::boolean, to_boolean},
      {"abs",
       1,
       {kNumbers},
       Type::any,
       [](Arguments args, Guard&) {
         return std::signbit(args[0].number()) ? apply(Op::minus, args[0], {}) : args[0];
       }},
      {"sign",
       1,
       {kNumbers},
       Type::integer,
       [](Arguments args, Guard&) {
         return Datum(std::int64_t{args[0].number() > 0} - std::int64_t{args[0].number() < 0});
       }},
      {"isNaN",
       1,
       {kNumbers},
       Type::boolean,
       [](Arguments args, Guard&) { return Datum(std::isnan(args[0].number())); }},
      {"round", 1, {kNumbers, types_of(Type::integer)}, Type::real, rounded},
      {"rand", 0, {}, Type::real, random_share},
      {"pi", 0, {}, Type::real, [](Arguments, Guard&) { return Datum(std::numbers::pi); }},
      {"e", 0, {}, Type::real, [](Arguments, Guard&) { return Datum(std::numbers::e); }},
      {"atan2",
       2,
       {kNumbers, kNumbers},
       Type::real,
       [](Arguments args, Guard&) {
         return Datum(std::atan2(args[0].number(), args[1].number()));
       }},
      {"cot",
       1,
       {kNumbers},
       Type::real,
       [](Arguments args, Guard&) { return Datum(1 / std::tan(args[0].number())); }},
      {"degrees",
       1,
       {kNumbers},
       Type::real,
       [](Arguments args, Guard&) { return Datum(args[0].number() * 180 / std::numbers::pi); }},
      {"radians",
       1,
       {kNumbers},
       Type::real,
       [](Arguments args, Guard&) { return Datum(args[0].number() / 180 * std::numbers::pi); }},
      of_real<::ceil>("ceil"),
      of_real<::floor>("floor"),
      of_real<::sqrt>("sqrt"),
      of_real<::exp>("exp"),
      of_real<::log>("log"),
      of_real<::log10>("log10"),
      of_real<::sin>("sin"),
      of_real<::cos>("cos"),
      of_real<::tan>("tan"),
      of_real<::asin>("asin"),
      of_real<::acos>("acos"),
      of_real<::atan>("atan"),
  };
  return kAll;
}

}  // namespace varve::query
