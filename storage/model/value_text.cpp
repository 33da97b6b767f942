#include "storage/model/value_text.h"

#include <array>
#include <charconv>
#include <cmath>

#include "storage/util/text.h"

namespace varve::storage {
namespace {

template <class Number>
void append_number(std::string& out, Number number) {
  std::array<char, 32> digits;
  out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

void append_real(std::string& out, double number) {
  if (std::isnan(number)) {
    out += "NaN";
  } else if (std::isinf(number)) {
    out += number < 0 ? "-Infinity" : "Infinity";
  } else {
    const std::size_t start = out.size();
    append_number(out, number);
    if (out.find_first_of(".e", start) == std::string::npos) out += ".0";
  }
}

}  // namespace

void append_text(std::string& out, const Value& value) {
  switch (value.type()) {
    case Value::Type::absent: break;
    case Value::Type::boolean: out += value.boolean() ? "true" : "false"; break;
    case Value::Type::integer: append_number(out, value.integer()); break;
    case Value::Type::real: append_real(out, value.real()); break;
    case Value::Type::text: out += value.text(); break;
    case Value::Type::timestamp: out += value.timestamp().to_string(); break;
    case Value::Type::list: append_json(out, value, false); break;
  }
}

void append_json(std::string& out, const Value& value, bool tagged) {
  const bool is_time = value.type() == Value::Type::timestamp;
  if (value.is_absent()) {
    out += "null";
  } else if (value.type() == Value::Type::text) {
    append_json_string(out, value.text());
  } else if (value.type() == Value::Type::list) {
    out += '[';
    for (const Value& item : value.list()) {
      if (&item != value.list().data()) out += ',';
      append_json(out, item, tagged);
    }
    out += ']';
  } else if (is_time || (value.type() == Value::Type::real && !std::isfinite(value.real()))) {
    if (tagged) out += is_time ? R"({"$timestamp":)" : R"({"$double":)";
    append_json_string(out, value.to_string());
    if (tagged) out += '}';
  } else {
    append_text(out, value);
  }
}

}  // namespace varve::storage
