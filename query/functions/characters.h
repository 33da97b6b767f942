#pragma once

#include <string_view>
#include <vector>

namespace varve::query {

/// Requires UTF-8.
inline std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  for (std::size_t at = 0, end = 1; at < text.size(); at = end++) {
    while (end < text.size() && (text[end] & 0xc0) == 0x80) ++end;
    characters.push_back(text.substr(at, end - at));
  }
  return characters;
}

}  // namespace varve::query
