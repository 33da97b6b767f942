#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>

namespace varve {

namespace detail {
template <class T>
concept Integer = std::integral<T> && !std::same_as<T, bool> && !std::same_as<T, char>;
}  // namespace detail

/// The name of a vertex: a 64-bit integer or text.
///
/// Text that is the canonical spelling of an int64 is that integer, so Key("7") == Key(7), while
/// "007" and "+7" stay text. Integers order first, by value; then text, by bytes.
class Key {
 public:
  Key() = default;
  Key(std::string_view text);
  Key(const std::string& text) : Key(std::string_view(text)) {}
  Key(const char* text) : Key(std::string_view(text)) {}

  template <detail::Integer T>
  Key(T number) : data_(static_cast<std::int64_t>(number)) {
    if (!std::in_range<std::int64_t>(number)) data_ = std::to_string(number);
  }

  bool is_integer() const noexcept { return data_.index() == 0; }
  /// Requires is_integer().
  std::int64_t integer() const { return std::get<0>(data_); }
  /// Requires !is_integer().
  const std::string& text() const { return std::get<1>(data_); }
  std::string to_string() const { return is_integer() ? std::to_string(integer()) : text(); }

  bool operator==(const Key&) const = default;
  std::strong_ordering operator<=>(const Key& other) const {
    if (is_integer() != other.is_integer()) return other.is_integer() <=> is_integer();
    return is_integer() ? integer() <=> other.integer() : text() <=> other.text();
  }

 private:
  std::variant<std::int64_t, std::string> data_;
};

}  // namespace varve
