#pragma once

#include <string>
#include <string_view>

#include "storage/dictionary/key_view.h"
#include "varve/query.h"

namespace varve::reporting {

/// The page's source, before and after its data.
extern const std::string_view kPageStart;
extern const std::string_view kPageEnd;

/// Cut between two characters, where it is long.
inline std::string shortened(std::string_view text, std::size_t most = 200) {
  if (text.size() <= most) return std::string(text);
  while ((text[most] & 0xc0) == 0x80) --most;
  return std::string(text.substr(0, most)) + "…";
}

/// Always text, since a script's numbers cannot hold every key.
inline std::string key_text(storage::KeyView key) {
  return key.is_integer() ? std::to_string(key.integer()) : shortened(key.text());
}

/// `count` of the positions below `size`, evenly apart, with the first and the last.
inline std::vector<std::size_t> spread(std::size_t size, std::size_t count) {
  std::vector<std::size_t> positions(std::min(size, count));
  for (std::size_t i = 1; i < positions.size(); ++i)
    positions[i] = i * (size - 1) / (positions.size() - 1);
  return positions;
}

}  // namespace varve::reporting
