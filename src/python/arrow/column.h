#pragma once

#include <memory>
#include <string>
#include <vector>

#include "varve/query.h"

namespace varve::arrow {

/// Cells that grow in Arrow's layout for as long as they are of one type, and read back exactly in
/// any case.
class Column {
 public:
  /// Where the same text comes many times in a row, it is kept once, as a dictionary.
  explicit Column(bool repeats = false) : repeats_(repeats) {}

  void add(const Value& value);
  void add_cell(const Cell& cell);
  /// Must follow the last cell, and come before view().
  void finish();

  std::size_t size() const { return size_; }
  Cell at(std::size_t row) const;

  /// What Arrow gets. Mixed numbers are doubles where that loses nothing, and other mixtures are
  /// text.
  struct View {
    const char* format;
    std::size_t size;
    std::size_t nulls;
    std::vector<const void*> buffers;
    const Column* items = nullptr;
    const Column* dictionary = nullptr;
  };
  View view() const;

 private:
  enum class Kind {
    empty,
    boolean,
    integer,
    real,
    microseconds,
    nanoseconds,
    text,
    keys,  ///< Text, of which the numerals are integers.
    codes,
    list,
    mixed
  };

  Kind kind_of(const Value& value) const;
  /// Returns whether a cell of that kind can be added as it is.
  bool admits(Kind kind, bool is_numeral = false);
  void start(Kind kind);
  void mix();
  void add_null();
  void add_text(std::string_view text);
  void end_row(bool valid);
  bool is_valid(std::size_t row) const { return (valid_[row / 8] >> (row % 8) & 1) != 0; }
  std::string_view text_at(std::size_t row) const;
  void show_mixture();

  bool repeats_;
  Kind kind_ = Kind::empty;
  std::size_t size_ = 0;
  std::size_t nulls_ = 0;
  bool has_numeral_ = false;
  std::vector<std::uint8_t> valid_;
  std::vector<std::int64_t>
      words_;  ///< Numbers and times; or, from a leading 0, where texts and lists end.
  std::vector<std::int32_t> codes_;
  std::string bytes_;  ///< Text, or bits.
  std::vector<Cell> cells_;
  /// A list's items, the dictionary, or what a mixture shows as.
  std::unique_ptr<Column> inner_;
};

}  // namespace varve::arrow
