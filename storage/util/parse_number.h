#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace varve::storage {

/// Nothing unless the whole text is such a number.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number number = 0;
  const auto [end, failure] = std::from_chars(text.begin(), text.end(), number);
  return failure == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

}  // namespace varve::storage
