#include <fmt/format.h>
#include <charconv>
#include <cmath>
#include <cstring>

#include "src/python/arrow/cell_reader.h"
#include "src/python/arrow/ticks.h"
#include "storage/util/text.h"

namespace varve::arrow {
namespace {

template <class T>
T load(const void* buffer, std::int64_t at) {
  T item;
  std::memcpy(&item, static_cast<const char*>(buffer) + at * std::int64_t{sizeof item},
              sizeof item);
  return item;
}

bool bit_at(const void* buffer, std::int64_t at) {
  return (load<std::uint8_t>(buffer, at / 8) >> (at % 8) & 1) != 0;
}

double from_half(std::uint16_t bits) {
  const int exponent = bits >> 10 & 31;
  const int fraction = bits & 1023;
  const double endless = fraction == 0 ? HUGE_VAL : std::nan("");
  const double size =
      exponent == 31 ? endless
                     : std::ldexp(fraction + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return bits >> 15 != 0 ? -size : size;
}

int number_in(std::string_view text) {
  return static_cast<int>(storage::canonical_integer(text).value_or(0));
}

const char* type_in_words(std::string_view format) {
  if (format.starts_with("tD") || format.starts_with("ti")) return "durations";
  if (format.starts_with("tt")) return "times of day";
  if (format == "z" || format == "Z" || format == "vz" || format.starts_with("w:")) return "bytes";
  return format.starts_with('+') ? "nested values" : "values of an unknown type";
}

Error too_long(const std::string& number) {
  return {ErrorKind::bad_input, number + " has more digits than a property's number",
          "cast the column to text, or to floats"};
}

}  // namespace

CellReader::CellReader(const Schema& schema, const importing::Calendar& calendar, bool is_item)
    : calendar_(calendar) {
  if (!read_format(schema.format) || (is_item && type_ == Value::Type::list)) {
    throw Error(
        ErrorKind::bad_input,
        fmt::format("it holds {} (Arrow's {})", type_in_words(schema.format),
                    storage::in_quotes(schema.format)),
        "drop it, or cast it to booleans, numbers, text, timestamps or flat lists of those");
  }
  if (type_ == Value::Type::list)
    items_ = std::make_unique<CellReader>(*schema.children[0], calendar, true);
  if (schema.dictionary == nullptr) return;
  dictionary_ = std::make_unique<CellReader>(*schema.dictionary, calendar, is_item);
  type_ = dictionary_->type_;
}

bool CellReader::read_format(std::string_view format) {
  const auto is = [&](Layout layout, Value::Type type, int width = 8) {
    layout_ = layout;
    type_ = type;
    width_ = width;
    return true;
  };
  using Type = Value::Type;
  if (const auto at = std::string_view("cCsSiIlL").find(format); format.size() == 1 && at < 8) {
    is_signed_ = at % 2 == 0;
    return is(Layout::integer, Type::integer, 1 << (at / 2));
  }
  if (format == "n") return true;
  if (format == "b") return is(Layout::bits, Type::boolean);
  if (format == "e") return is(Layout::half, Type::real);
  if (format == "f") return is(Layout::single, Type::real);
  if (format == "g") return is(Layout::real, Type::real);
  if (format == "u" || format == "U") return is(Layout::text, Type::text, format == "u" ? 4 : 8);
  if (format == "vu") return is(Layout::text_view, Type::text);
  if (format == "+l" || format == "+L") return is(Layout::list, Type::list, format == "+l" ? 4 : 8);
  if (format.starts_with("+w:")) {
    scale_ = number_in(format.substr(3));
    return is(Layout::fixed_list, Type::list);
  }
  if (const auto parts = storage::split(format, ',');
      format.starts_with("d:") && parts.size() > 1) {
    scale_ = number_in(parts[1]);
    const int width = parts.size() > 2 ? number_in(parts[2]) / 8 : 16;
    return width <= 16 && is(Layout::decimal, scale_ == 0 ? Type::integer : Type::real, width);
  }
  return read_time_format(format) && is(Layout::time, Type::timestamp, format == "tdD" ? 4 : 8);
}

bool CellReader::read_time_format(std::string_view format) {
  if (format.size() < 3 || (format != "tdD" && format != "tdm" && !format.starts_with("ts")))
    return false;
  seconds_per_tick_ = format == "tdD" ? 86'400 : 1;
  const auto thousands = format == "tdD" ? 0 : std::string_view("smun").find(format[2]);
  for (std::size_t i = 0; i < thousands && i < 3; ++i) ticks_per_second_ *= 1000;
  is_local_ = format.size() <= 4;
  return thousands <= 3;
}

bool CellReader::is_null(const Array& array, std::int64_t at) const {
  return layout_ == Layout::null ||
         (array.null_count != 0 && array.buffers[0] != nullptr && !bit_at(array.buffers[0], at));
}

std::int64_t CellReader::integer(const Array& array, std::int64_t at) const {
  const void* data = array.buffers[1];
  if (width_ == 8) return load<std::int64_t>(data, at);
  const std::int64_t bits = width_ == 4   ? load<std::uint32_t>(data, at)
                            : width_ == 2 ? load<std::uint16_t>(data, at)
                                          : load<std::uint8_t>(data, at);
  const std::int64_t sign = is_signed_ ? std::int64_t{1} << (8 * width_ - 1) : 0;
  return (bits ^ sign) - sign;
}

std::string_view CellReader::text(const Array& array, std::int64_t at) const {
  if (layout_ == Layout::text) {
    const auto* all = static_cast<const char*>(array.buffers[2]);
    return {all + integer(array, at), all + integer(array, at + 1)};
  }
  // Four words: the length, and then the text itself or its start, its buffer and its place there.
  const void* views = array.buffers[1];
  const auto size = load<std::uint32_t>(views, 4 * at);
  if (size <= 12) return {static_cast<const char*>(views) + 16 * at + 4, size};
  const void* buffer = array.buffers[2 + load<std::int32_t>(views, 4 * at + 2)];
  return {static_cast<const char*>(buffer) + load<std::int32_t>(views, 4 * at + 3), size};
}

Value CellReader::decimal(const Array& array, std::int64_t at) const {
  const __int128_t digits =
      width_ == 16 ? load<__int128_t>(array.buffers[1], at) : integer(array, at);
  if (scale_ == 0 && digits == static_cast<std::int64_t>(digits))
    return static_cast<std::int64_t>(digits);
  std::string text = fmt::to_string(digits);
  // A double gives back any 15 digits.
  if (scale_ == 0 || (digits != 0 && text.find_last_not_of('0') + (digits > 0) > 15))
    throw too_long(fmt::format("{}e{}", text, -scale_));
  text += fmt::format("e{}", -scale_);
  double number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

Value CellReader::list(const Array& array, std::int64_t at) const {
  const auto start = [&](std::int64_t i) {
    return layout_ == Layout::list ? integer(array, i) : i * scale_;
  };
  Value::List items;
  for (std::int64_t i = start(at); i < start(at + 1); ++i)
    items.push_back(items_->value(*array.children[0], i));
  return items;
}

Value CellReader::value(const Array& array, std::int64_t row) const {
  const std::int64_t at = row + array.offset;
  if (is_null(array, at)) return {};
  if (dictionary_) return dictionary_->value(*array.dictionary, integer(array, at));
  switch (layout_) {
    case Layout::bits: return bit_at(array.buffers[1], at);
    case Layout::integer:
      return is_signed_ ? Value(integer(array, at))
                        : Value(static_cast<std::uint64_t>(integer(array, at)));
    case Layout::half: return from_half(load<std::uint16_t>(array.buffers[1], at));
    case Layout::single: return load<float>(array.buffers[1], at);
    case Layout::real: return load<double>(array.buffers[1], at);
    case Layout::decimal: return decimal(array, at);
    case Layout::text:
    case Layout::text_view: return text(array, at);
    case Layout::time: {
      Timestamp time = from_ticks(integer(array, at) * seconds_per_tick_, ticks_per_second_);
      // Beyond the year 9999 no zone has rules.
      if (is_local_ && time.seconds / (std::int64_t{1} << 38) == 0)
        time.seconds = calendar_.to_utc(time.seconds);
      return time;
    }
    default: return list(array, at);
  }
}

CellReader::KeyCell CellReader::key(const Array& array, std::int64_t row,
                                    std::string& spare) const {
  const std::int64_t at = row + array.offset;
  if (is_null(array, at)) return {};
  if (dictionary_) return dictionary_->key(*array.dictionary, integer(array, at), spare);
  if (type_ == Value::Type::text) return {text(array, at)};
  if (layout_ == Layout::decimal) return {{}, decimal(array, at).integer()};
  const std::int64_t number = integer(array, at);
  if (is_signed_ || number >= 0) return {{}, number};
  return {spare = std::to_string(static_cast<std::uint64_t>(number))};
}

}  // namespace varve::arrow
