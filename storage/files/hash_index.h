// A stored hash table of positions in some other array, with linear probing.
#pragma once

#include <cstdint>
#include <optional>

#include <algorithm>
#include <array>
#include "storage/files/blob.h"
#include "storage/util/big_vector.h"
#include "storage/util/hash.h"
#include "storage/util/prefetch.h"

namespace varve::storage::hash_index {

inline constexpr std::uint32_t kVacant = UINT32_MAX;

inline std::size_t home(std::uint64_t hash, std::size_t cells) {
  return static_cast<std::size_t>(Hash128{hash} * cells >> 64);
}

template <class HashOf>
BigVector<std::uint32_t> build(std::size_t count, const HashOf& hash_of) {
  BigVector<std::uint32_t> cells(count + count / 2 + 1, kVacant);
  std::array<std::size_t, 32> homes;
  for (std::size_t first = 0; first < count; first += homes.size()) {
    const std::size_t size = std::min(homes.size(), count - first);
    for (std::size_t i = 0; i < size; ++i)
      prefetch_memory(&cells[homes[i] = home(hash_of(first + i), cells.size())]);
    for (std::size_t i = 0; i < size; ++i) {
      std::size_t at = homes[i];
      while (cells[at] != kVacant) at = at + 1 == cells.size() ? 0 : at + 1;
      cells[at] = static_cast<std::uint32_t>(first + i);
    }
  }
  return cells;
}

template <class Matches>
std::optional<std::uint32_t> find(const Column<std::uint32_t>& cells, std::uint64_t hash,
                                  const Matches& matches) {
  for (std::size_t at = home(hash, cells.size());; at = at + 1 == cells.size() ? 0 : at + 1) {
    const std::uint32_t position = cells[at];
    if (position == kVacant) return std::nullopt;
    if (matches(position)) return position;
  }
}

}  // namespace varve::storage::hash_index
