#pragma once

#include <memory>
#include <string_view>

#include "src/python/arrow/c_interface.h"
#include "src/read/calendar.h"
#include "varve/value.h"

namespace varve::arrow {

/// Reads the cells of one Arrow type as values. Thread-safe.
class CellReader {
 public:
  /// Throws ErrorKind::bad_input for a type that no value has. Times without a zone are by the
  /// calendar's clocks.
  CellReader(const Schema& schema, const importing::Calendar& calendar, bool is_item = false);

  /// Absent for a column that can hold only nulls.
  Value::Type type() const { return type_; }
  /// Throws ErrorKind::bad_input for a number that a value cannot hold.
  Value value(const Array& array, std::int64_t row) const;
  /// A text or an integer as a key, which may point into the array or into `spare`. Empty text for
  /// a null.
  struct KeyCell {
    std::string_view text;
    std::optional<std::int64_t> number = {};
  };
  KeyCell key(const Array& array, std::int64_t row, std::string& spare) const;

 private:
  enum class Layout {
    null,
    bits,
    integer,
    half,
    single,
    real,
    decimal,
    text,
    text_view,
    time,
    list,
    fixed_list
  };

  bool read_format(std::string_view format);
  bool read_time_format(std::string_view format);
  bool is_null(const Array& array, std::int64_t at) const;
  /// These take a position that has the array's offset in it.
  std::int64_t integer(const Array& array, std::int64_t at) const;
  std::string_view text(const Array& array, std::int64_t at) const;
  Value decimal(const Array& array, std::int64_t at) const;
  Value list(const Array& array, std::int64_t at) const;

  const importing::Calendar& calendar_;
  Layout layout_ = Layout::null;
  Value::Type type_ = Value::Type::absent;
  int width_ = 8;  ///< Of a number or an offset, in bytes.
  bool is_signed_ = true;
  int scale_ = 0;  ///< A decimal's, or the length of each list.
  std::int64_t ticks_per_second_ = 1;
  std::int64_t seconds_per_tick_ = 1;
  bool is_local_ = false;
  std::unique_ptr<CellReader> items_;
  std::unique_ptr<CellReader> dictionary_;
};

}  // namespace varve::arrow
