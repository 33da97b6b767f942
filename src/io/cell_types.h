// What the text of a cell can be. A column takes the first type that all its cells can be.
#pragma once

#include <optional>
#include <string_view>

#include "varve/value.h"

namespace varve::io {

/// A number that loses nothing as a double: not 007, +7 or an integer past 2^53.
std::optional<double> parse_real(std::string_view text);

class ColumnType {
 public:
  /// Empty text says nothing, since some writers quote their absent values.
  void observe(std::string_view cell);

  Value::Type type() const;
  bool is_number() const { return type() == Value::Type::integer || type() == Value::Type::real; }
  std::string_view name() const;
  /// Requires a cell that was observed.
  Value convert(std::string_view cell) const;

 private:
  bool seen_ = false;
  bool integer_ = true;
  bool real_ = true;
  bool boolean_ = true;
  bool timestamp_ = true;
};

}  // namespace varve::io
