// Records by row. Row 0 is always the empty record, so a plain graph needs no table and no rows.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "storage/files/blob.h"
#include "storage/util/big_vector.h"
#include "storage/util/prefetch.h"

namespace varve::storage {

using Row = std::uint32_t;
inline constexpr Row kNoRow = UINT32_MAX;

/// A table that grows in memory. Records that come often share a row; equal ones need not.
class RecordList {
 public:
  /// Invalidates the views that operator[] gave. `record` must not be one of them.
  Row add(std::string_view record);

  std::size_t size() const { return ends_.size() + 1; }
  std::string_view operator[](Row row) const {
    if (row == 0) return {};
    const std::uint64_t start = row == 1 ? 0 : ends_[row - 2];
    return {bytes_.data() + start, ends_[row - 1] - start};
  }

  std::size_t memory_bytes() const { return bytes_.size() + bytes_of(ends_).size(); }
  /// Adds the two arrays that a RecordTable reads.
  void add_arrays_to(std::vector<std::string_view>& arrays) const;

 private:
  BigVector<std::uint64_t> ends_;
  BigVector<char> bytes_;
  std::vector<Row> recent_;  ///< By hash; a newer record pushes an older one out.
};

/// A table inside a blob.
class RecordTable {
 public:
  RecordTable() = default;
  explicit RecordTable(Blob::Reader& arrays)
      : ends_(arrays.next<std::uint64_t>()), bytes_(arrays.next<char>()) {}

  std::size_t size() const { return ends_.size() + 1; }
  std::string_view operator[](Row row) const {
    if (row == 0) return {};
    return bytes_of(bytes_.slice(row == 1 ? 0 : ends_[row - 2], ends_[row - 1]));
  }

 private:
  Column<std::uint64_t> ends_;
  Column<char> bytes_;
};

/// Puts the rows of each run of equal `keys` in the order of their records' bytes.
template <class T, class Table>
void sort_ties_by_record(std::span<const T> keys, Row* rows, const Table& records) {
  for (std::size_t first = 0, last = 0; first < keys.size(); first = last) {
    while (last < keys.size() && keys[last] == keys[first]) ++last;
    if (last - first == 1) continue;
    std::sort(rows + first, rows + last, [&](Row a, Row b) { return records[a] < records[b]; });
  }
}

/// Copies rows from one table into a list as they are asked for, each once.
template <class Table>
class RowCopier {
 public:
  RowCopier(const Table& from, RecordList& to) : from_(from), to_(to), rows_(from.size(), kNoRow) {}

  Row operator()(Row row) {
    if (rows_[row] == kNoRow) rows_[row] = to_.add(from_[row]);
    return rows_[row];
  }

  /// The same for each, with the memory of many fetched at once.
  void replace_all(std::span<Row> rows) {
    constexpr std::size_t kAtOnce = 64;
    for (std::size_t first = 0; first < rows.size(); first += kAtOnce) {
      const auto some = rows.subspan(first, std::min(kAtOnce, rows.size() - first));
      for (const Row row : some) {
        prefetch_memory(&rows_[row]);
        prefetch_memory(from_[row].data());
      }
      for (Row& row : some) row = (*this)(row);
    }
  }

 private:
  const Table& from_;
  RecordList& to_;
  BigVector<Row> rows_;
};

}  // namespace varve::storage
