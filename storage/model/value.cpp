#include "varve/value.h"

#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "storage/model/value_text.h"

namespace varve {

Value::Value(double number)
    : data_(std::isnan(number) ? std::numeric_limits<double>::quiet_NaN() : number) {}

Value::Value(const Key& key) {
  if (key.is_integer()) {
    data_ = key.integer();
  } else {
    data_ = key.text();
  }
}

std::string Value::to_string() const {
  std::string text;
  storage::append_text(text, *this);
  return text;
}

bool Value::operator==(const Value& other) const {
  if (type() == Type::real && other.type() == Type::real) {
    return std::bit_cast<std::uint64_t>(real()) == std::bit_cast<std::uint64_t>(other.real());
  }
  return data_ == other.data_;
}

void Value::throw_wrong_type() const {
  constexpr std::array kNames = {"absent", "a boolean",   "an integer", "a real",
                                 "text",   "a timestamp", "a list"};
  throw Error(ErrorKind::invalid_argument, std::string("the value is ") + kNames.at(data_.index()),
              "check Value::type() before reading it");
}

}  // namespace varve
