#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "query/values/compare.h"
#include "query/values/guard.h"
#include "storage/util/hash.h"

namespace varve::query {

/// Distinct rows of one width, numbered in the order that they first came.
class RowSet {
 public:
  std::size_t size() const { return size_; }
  std::span<const Datum> row(std::size_t number) const {
    return std::span(values_).subspan(number * width_, width_);
  }

  /// Returns the row's number, and whether it is new.
  std::pair<std::size_t, bool> insert(std::span<const Datum> values, Holding& holding) {
    if (size_ * 2 >= cells_.size()) grow();
    std::uint64_t hash = 0;
    for (const Datum& value : values) hash = storage::mix64(hash) ^ hash_of(value);
    for (std::size_t at = hash;; ++at) {
      Cell& cell = cells_[at & (cells_.size() - 1)];
      if (cell.number != kVacant &&
          (cell.hash != hash || !std::ranges::equal(row(cell.number), values, equivalent)))
        continue;
      if (cell.number != kVacant) return {cell.number, false};
      for (const Datum& value : values) holding.add(2 * value.bytes() + 3 * sizeof(Cell));
      width_ = values.size();
      values_.insert(values_.end(), values.begin(), values.end());
      cell = {hash, size_};
      return {size_++, true};
    }
  }

 private:
  static constexpr std::size_t kVacant = SIZE_MAX;

  struct Cell {
    std::uint64_t hash = 0;
    std::size_t number = kVacant;
  };

  void grow() {
    for (const Cell& cell :
         std::exchange(cells_, std::vector<Cell>(std::max<std::size_t>(8, cells_.size() * 2)))) {
      std::size_t at = cell.hash;
      while (cell.number != kVacant && cells_[at & (cells_.size() - 1)].number != kVacant) ++at;
      if (cell.number != kVacant) cells_[at & (cells_.size() - 1)] = cell;
    }
  }

  std::vector<Datum> values_;
  std::vector<Cell> cells_;
  std::size_t width_ = 0;
  std::size_t size_ = 0;
};

}  // namespace varve::query
