#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace varve::importing {

/// The first rows of a file, split into cells.
struct TextSample {
  struct Row {
    std::vector<std::string> cells;  ///< An absent one is empty.
    bool marked;                     ///< It starts with # or %, so it may be a comment.
    std::size_t end_offset;          ///< Where the next line starts, and its number from 0.
    std::uint64_t end_line;
  };

  char separator = ',';
  std::vector<Row> rows;

  /// Works the separator out unless it is given. With `single_column`, rows of one cell are fine.
  static TextSample take(std::string_view opening, std::optional<char> separator,
                         bool single_column);

  /// The cells of a column that are not empty.
  std::vector<std::string_view> column(std::size_t index) const;
};

}  // namespace varve::importing
