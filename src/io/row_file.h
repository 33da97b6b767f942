#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "storage/util/function_ref.h"
#include "varve/elements.h"

namespace varve::io {

/// A file of rows with named cells, held in memory: JSON Lines, or delimited text with a header.
class RowFile {
 public:
  /// Cells by their names in lower case. Delimited text gives only text and absent values.
  using VisitRow = storage::FunctionRef<void(const Properties& cells, std::uint64_t line)>;

  /// Plain or gzip. "-" is standard input.
  explicit RowFile(const std::filesystem::path& path);

  const std::string& name() const { return name_; }
  /// For a message: the file's name and the line.
  std::string place(std::uint64_t line) const;
  /// A file with nothing in it counts as JSON Lines.
  bool is_json() const;

  std::string_view text() const { return text_; }
  /// The header is the first line of several cells that has that word.
  void for_each_row(VisitRow visit, std::string_view header_word = "src") const;

 private:
  /// Puts the line's place before the message of what `read` throws.
  Properties at_line(std::uint64_t line, storage::FunctionRef<Properties()> read) const;
  void for_each_json_row(VisitRow visit) const;
  void for_each_delimited_row(VisitRow visit, std::string_view header_word) const;

  std::string name_;
  std::string text_;
};

}  // namespace varve::io
