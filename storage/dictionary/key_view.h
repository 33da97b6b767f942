#pragma once

#include <compare>
#include <cstdint>
#include <string_view>

#include "storage/util/hash.h"
#include "storage/util/text.h"
#include "varve/key.h"
#include "varve/value.h"

namespace varve::storage {

/// A key's dense number in a dictionary.
using KeyId = std::uint32_t;
inline constexpr KeyId kNoKey = UINT32_MAX;

/// A key whose text, which is never empty, belongs to someone else. Orders as Key does.
class KeyView {
 public:
  KeyView() = default;
  explicit KeyView(std::int64_t number) : number_(number) {}
  explicit KeyView(const Key& key)
      : KeyView(key.is_integer() ? KeyView(key.integer()) : as_text(key.text())) {}

  /// Text, even where it spells an integer.
  static KeyView as_text(std::string_view text) {
    KeyView key(static_cast<std::int64_t>(text.size()));
    key.text_ = text.data() != nullptr ? text.data() : "";
    return key;
  }
  static KeyView parse(std::string_view text) {
    const auto number = canonical_integer(text);
    return number ? KeyView(*number) : as_text(text);
  }

  bool is_integer() const { return text_ == nullptr; }
  std::int64_t integer() const { return number_; }
  std::string_view text() const { return {text_, static_cast<std::size_t>(number_)}; }
  Key to_key() const { return is_integer() ? Key(number_) : Key(text()); }
  Value to_value() const { return is_integer() ? Value(number_) : Value(text()); }

  /// One to one among integers.
  std::uint64_t hash() const {
    return is_integer() ? mix64(static_cast<std::uint64_t>(number_)) : hash64(text());
  }
  /// What stands for the key in a fingerprint.
  Hash128 digest() const {
    return is_integer() ? Hash128{static_cast<std::uint64_t>(number_)} : hash128(text());
  }

  std::strong_ordering operator<=>(const KeyView& other) const {
    if (is_integer() != other.is_integer()) return other.is_integer() <=> is_integer();
    return is_integer() ? number_ <=> other.number_ : text() <=> other.text();
  }
  bool operator==(const KeyView& other) const { return std::is_eq(*this <=> other); }

 private:
  const char* text_ = nullptr;
  std::int64_t number_ = 0;  ///< Or the length of the text.
};

}  // namespace varve::storage
