#pragma once

#include "src/read/import_data.h"

namespace varve::importing {

/// Marks files by their rows, so that the next import can tell which of them it has taken.
class SourceMarker {
 public:
  struct Finding {
    storage::SourceMark mark;
    std::size_t known_rows;  ///< The most first rows that have one of the earlier marks.
  };

  /// Requires rows with times, which are not bound to a database yet.
  explicit SourceMarker(const detail::ImportData& data);

  Finding mark(const Source& source, std::vector<storage::SourceMark> earlier) const;

 private:
  std::uint64_t hash_row(std::size_t row, std::uint64_t place_in_file) const;

  const detail::ImportData& data_;
  storage::BigVector<std::uint64_t> key_hashes_;
};

}  // namespace varve::importing
