#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "storage/util/hash.h"

namespace varve::storage {

/// A flat hash table from 32-bit ids, all but the largest, to 32-bit values.
class IdMap {
 public:
  std::optional<std::uint32_t> find(std::uint32_t id) const {
    const Cell& cell = cells_[place(id)];
    return cell.id == id ? std::optional(cell.value) : std::nullopt;
  }

  /// Returns the id's value, which is `value` if it had none.
  std::uint32_t insert(std::uint32_t id, std::uint32_t value) {
    if (size_ * 2 >= cells_.size()) grow();
    Cell& cell = cells_[place(id)];
    if (cell.id != id) {
      cell = {id, value};
      ++size_;
    }
    return cell.value;
  }

 private:
  static constexpr std::uint32_t kVacant = UINT32_MAX;

  struct Cell {
    std::uint32_t id = kVacant;
    std::uint32_t value = 0;
  };

  std::size_t place(std::uint32_t id) const {
    // Ids are handed out in order, so neighbours share a cache line.
    std::size_t at = mix64(id / 4) * 4 + id % 4;
    for (const std::size_t mask = cells_.size() - 1;; ++at) {
      if (cells_[at & mask].id == id || cells_[at & mask].id == kVacant) return at & mask;
    }
  }

  void grow() {
    for (const Cell& cell : std::exchange(cells_, std::vector<Cell>(cells_.size() * 2))) {
      if (cell.id != kVacant) cells_[place(cell.id)] = cell;
    }
  }

  std::vector<Cell> cells_ = std::vector<Cell>(8);
  std::size_t size_ = 0;
};

}  // namespace varve::storage
