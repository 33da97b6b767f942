#include "src/io/cell_types.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "src/io/json_value.h"
#include "storage/model/iso_time.h"
#include "storage/util/parse_number.h"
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

namespace {

/// The number in plain spelling, where the other mark sets only thousands apart.
std::optional<std::string> with_point(std::string_view text, char decimal_mark) {
  const char group_mark = decimal_mark == ',' ? '.' : ',';
  const std::size_t end =
      std::min(text.find_first_of(decimal_mark == ',' ? ",eE" : ".eE"), text.size());
  const bool is_grouped = text.find(group_mark) != std::string_view::npos;
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool due = is_grouped && i < end && (end - i) % 4 == 0 && i > 0 && is_digit(text[i - 1]);
    if (due != (text[i] == group_mark)) return std::nullopt;
    if (!due) plain += text[i] == decimal_mark ? '.' : text[i];
  }
  return plain;
}

std::optional<double> parse_marked(std::string_view text, char decimal_mark) {
  const auto plain = with_point(text, decimal_mark);
  return plain ? parse_real(*plain) : std::nullopt;
}

std::string_view without_plus(std::string_view text) {
  return text.size() > 1 && text[0] == '+' && text[1] != '-' ? text.substr(1) : text;
}

std::optional<Value> read_declared_real(std::string_view text, std::optional<char> decimal_mark) {
  const auto plain = decimal_mark ? with_point(without_plus(text), *decimal_mark)
                                  : std::string(without_plus(text));
  double number = 0;
  if (!plain) return std::nullopt;
  const auto [end, failure] =
      fast_float::from_chars(plain->data(), plain->data() + plain->size(), number);
  const bool overflows = std::isinf(number) && plain->find_first_of("iI") == std::string::npos;
  if (failure != std::errc() || end != plain->data() + plain->size() || overflows)
    return std::nullopt;
  return number;
}

std::optional<Value> read_declared(Value::Type type, std::string_view text,
                                   const Notation& notation) {
  if (type == Value::Type::text) return text;
  if (text.empty()) return Value();
  if (type == Value::Type::absent) return parse_json_value(text);
  if (type == Value::Type::real) return read_declared_real(text, notation.decimal_mark);
  if (type == Value::Type::timestamp) {
    auto iso = storage::parse_iso_time(text);
    if (!iso) return std::nullopt;
    if (!iso->has_offset && notation.to_utc) iso->time.seconds = notation.to_utc(iso->time.seconds);
    return iso->time;
  }
  if (type == Value::Type::boolean) {
    const std::string word = storage::lower_case(text);
    if (word == "true" || word == "yes" || word == "1") return true;
    if (word == "false" || word == "no" || word == "0") return false;
    return std::nullopt;
  }
  return storage::parse_number<std::int64_t>(without_plus(text));
}

/// The first name of each type is its own.
constexpr std::array<std::pair<std::string_view, Value::Type>, 18> kTypeNames = {{
    {"text", Value::Type::text},
    {"string", Value::Type::text},
    {"char", Value::Type::text},
    {"integer", Value::Type::integer},
    {"int", Value::Type::integer},
    {"long", Value::Type::integer},
    {"short", Value::Type::integer},
    {"byte", Value::Type::integer},
    {"double", Value::Type::real},
    {"float", Value::Type::real},
    {"real", Value::Type::real},
    {"boolean", Value::Type::boolean},
    {"bool", Value::Type::boolean},
    {"timestamp", Value::Type::timestamp},
    {"date", Value::Type::timestamp},
    {"datetime", Value::Type::timestamp},
    {"localdatetime", Value::Type::timestamp},
    {"json", Value::Type::absent},
}};

}  // namespace

std::optional<DeclaredType> DeclaredType::named(std::string_view name) {
  std::string word = storage::lower_case(name);
  const bool list = word.ends_with("[]");
  if (list) word.resize(word.size() - 2);
  if (word.ends_with("(single)") || word.ends_with("(set)")) word.resize(word.rfind('('));
  for (const auto& [known, type] : kTypeNames) {
    if (word == known && (!list || type != Value::Type::absent)) return DeclaredType{type, list};
  }
  return std::nullopt;
}

std::string DeclaredType::name() const {
  return std::string(
             std::ranges::find(kTypeNames, type, [](const auto& known) { return known.second; })
                 ->first) +
         (list ? "[]" : "");
}

std::optional<Value> DeclaredType::read(std::string_view text, const Notation& notation) const {
  if (!list) return read_declared(type, text, notation);
  Value::List items;
  for (const std::string_view part :
       text.empty() ? std::vector<std::string_view>() : storage::split(text, ';')) {
    auto item = read_declared(type, part, notation);
    if (!item || item->is_absent()) return std::nullopt;
    items.push_back(std::move(*item));
  }
  return items;
}

std::optional<double> ColumnType::real_of(std::string_view cell) const {
  return notation_.decimal_mark ? parse_marked(cell, *notation_.decimal_mark) : parse_real(cell);
}

void ColumnType::observe(std::string_view cell) {
  if (cell.empty() || declared_) return;
  findings_ |= kSeen;
  const auto keep_if = [&](Finding finding, const auto& holds) {
    if (has(finding) && !holds()) findings_ &= static_cast<std::uint8_t>(~finding);
  };
  const bool has_comma = cell.find(',') != std::string_view::npos;
  keep_if(kInteger, [&] { return storage::canonical_integer(cell).has_value(); });
  keep_if(kReal, [&] { return real_of(cell).has_value(); });
  keep_if(kBoolean, [&] { return parse_boolean(cell).has_value(); });
  keep_if(kTimestamp, [&] { return parse_instant(cell).has_value(); });
  keep_if(kCommaReal, [&] {
    if (notation_.decimal_mark) return false;
    return has_comma ? parse_marked(cell, ',').has_value()
                     : cell.find('.') == std::string_view::npos && parse_real(cell);
  });
  if (has(kCommaReal) && has_comma && !parse_marked(cell, '.')) findings_ |= kSureComma;
}

bool ColumnType::fits(std::string_view cell) const {
  if (declared_) return declared_->read(cell, notation_).has_value();
  if (type() == Value::Type::text) return true;
  ColumnType wider = *this;
  wider.observe(cell);
  return wider.type() != Value::Type::text;
}

Value::Type ColumnType::type() const {
  if (declared_) return declared_->list ? Value::Type::list : declared_->type;
  if (!has(kSeen)) return Value::Type::text;
  if (has(kInteger)) return Value::Type::integer;
  if (has(kReal) || has(kCommaReal | kSureComma)) return Value::Type::real;
  if (has(kBoolean)) return Value::Type::boolean;
  return has(kTimestamp) ? Value::Type::timestamp : Value::Type::text;
}

std::string ColumnType::name() const { return declared_.value_or(DeclaredType{type()}).name(); }

Value ColumnType::convert(std::string_view cell) const {
  if (declared_) return or_absent(declared_->read(cell, notation_));
  switch (type()) {
    case Value::Type::integer: return or_absent(storage::canonical_integer(cell));
    case Value::Type::real: return or_absent(has(kReal) ? real_of(cell) : parse_marked(cell, ','));
    case Value::Type::boolean: return or_absent(parse_boolean(cell));
    case Value::Type::timestamp: return or_absent(parse_instant(cell));
    default: return cell;
  }
}

}  // namespace varve::io
