// Text that a spreadsheet would run gets an apostrophe in front. So does such text that already
// starts with apostrophes, which makes taking one off again lossless.
#pragma once

#include <string_view>

namespace varve::io {

inline bool needs_formula_guard(std::string_view text) {
  const std::size_t start = text.find_first_not_of('\'');
  if (start == std::string_view::npos) return false;
  const char first = text[start];
  if (first == '=') return true;
  const bool may_call =
      first == '+' || first == '-' || first == '@' || first == '\t' || first == '\r';
  return may_call && text.find_first_of("(|!") != std::string_view::npos;
}

inline std::string_view without_formula_guard(std::string_view text) {
  return text.starts_with('\'') && needs_formula_guard(text) ? text.substr(1) : text;
}

}  // namespace varve::io
