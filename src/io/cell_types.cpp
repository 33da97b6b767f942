#include "src/io/cell_types.h"

#include <fast_float/fast_float.h>

#include <cmath>

#include "storage/model/iso_time.h"
#include "storage/util/text.h"

namespace varve::io {
namespace {

using storage::is_digit;

std::optional<bool> parse_boolean(std::string_view text) {
  if (text == "true" || text == "True" || text == "TRUE") return true;
  if (text == "false" || text == "False" || text == "FALSE") return false;
  return std::nullopt;
}

/// Only with an offset is a time an instant; without, it stays the text that it was.
std::optional<Timestamp> parse_instant(std::string_view text) {
  const auto parsed = storage::parse_iso_time(text);
  return parsed && parsed->has_offset ? std::optional(parsed->time) : std::nullopt;
}

template <class T>
Value or_absent(const std::optional<T>& value) {
  return value ? Value(*value) : Value();
}

}  // namespace

std::optional<double> parse_real(std::string_view text) {
  const std::string_view size = text.substr(text.starts_with('-') ? 1 : 0);
  if (size.size() > 1 && size[0] == '0' && is_digit(size[1])) return std::nullopt;
  double number = 0;
  const auto [end, failure] =
      fast_float::from_chars(text.data(), text.data() + text.size(), number);
  if (failure != std::errc() || end != text.data() + text.size()) return std::nullopt;
  if (std::isinf(number) && size.find_first_of("iI") == std::string_view::npos) return std::nullopt;
  if (std::abs(number) >= 0x1p53 && storage::all_digits(size)) return std::nullopt;
  return number;
}

void ColumnType::observe(std::string_view cell) {
  if (cell.empty()) return;
  seen_ = true;
  integer_ = integer_ && storage::canonical_integer(cell);
  real_ = real_ && parse_real(cell);
  boolean_ = boolean_ && parse_boolean(cell).has_value();
  timestamp_ = timestamp_ && parse_instant(cell);
}

Value::Type ColumnType::type() const {
  if (!seen_) return Value::Type::text;
  if (integer_) return Value::Type::integer;
  if (real_) return Value::Type::real;
  if (boolean_) return Value::Type::boolean;
  return timestamp_ ? Value::Type::timestamp : Value::Type::text;
}

std::string_view ColumnType::name() const {
  switch (type()) {
    case Value::Type::integer: return "integer";
    case Value::Type::real: return "double";
    case Value::Type::boolean: return "boolean";
    case Value::Type::timestamp: return "timestamp";
    default: return "text";
  }
}

Value ColumnType::convert(std::string_view cell) const {
  switch (type()) {
    case Value::Type::integer: return or_absent(storage::canonical_integer(cell));
    case Value::Type::real: return or_absent(parse_real(cell));
    case Value::Type::boolean: return or_absent(parse_boolean(cell));
    case Value::Type::timestamp: return or_absent(parse_instant(cell));
    default: return cell;
  }
}

}  // namespace varve::io
