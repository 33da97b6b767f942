#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "varve/error.h"
#include "varve/key.h"
#include "varve/timestamp.h"

namespace varve {

/// A property's value, or its absence. Values are equal when type and bits are, with one NaN:
/// 1 differs from 1.0, and 0.0 from -0.0. A stored list holds neither lists nor absent values.
class Value {
 public:
  enum class Type { absent, boolean, integer, real, text, timestamp, list };
  using List = std::vector<Value>;

  Value() = default;
  template <std::same_as<bool> T>
  Value(T flag) : data_(flag) {}
  template <detail::Integer T>
  Value(T number) : data_(static_cast<std::int64_t>(number)) {
    if (!std::in_range<std::int64_t>(number)) {
      throw Error(ErrorKind::bad_input, std::to_string(number) + " does not fit a 64-bit integer",
                  "store it as text");
    }
  }
  Value(double number);
  Value(std::string text) : data_(std::move(text)) {}
  Value(std::string_view text) : data_(std::string(text)) {}
  Value(const char* text) : data_(std::string(text)) {}
  Value(Timestamp time) : data_(time) {}
  Value(List list) : data_(std::move(list)) {}
  /// The key's integer or text.
  explicit Value(const Key& key);

  Type type() const noexcept { return static_cast<Type>(data_.index()); }
  bool is_absent() const noexcept { return type() == Type::absent; }
  bool is_number() const noexcept { return type() == Type::integer || type() == Type::real; }

  /// Each accessor throws Error where the value has another type.
  bool boolean() const { return as<bool>(); }
  std::int64_t integer() const { return as<std::int64_t>(); }
  double real() const { return as<double>(); }
  const std::string& text() const { return as<std::string>(); }
  Timestamp timestamp() const { return as<Timestamp>(); }
  const List& list() const { return as<List>(); }
  /// An integer or a real, as a double.
  double number() const {
    return type() == Type::integer ? static_cast<double>(integer()) : real();
  }

  /// Text as it is, absence as nothing, a list as JSON. A real reads back exactly, and as a real.
  std::string to_string() const;

  bool operator==(const Value& other) const;

 private:
  template <class T>
  const T& as() const {
    if (const T* held = std::get_if<T>(&data_)) return *held;
    throw_wrong_type();
  }
  [[noreturn]] void throw_wrong_type() const;

  std::variant<std::monostate, bool, std::int64_t, double, std::string, Timestamp, List> data_;
};

}  // namespace varve
