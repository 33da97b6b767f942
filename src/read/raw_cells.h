// The cells of a row that will make its record, mostly still as text: a column's type is known only
// once all of it has been read. A row with no such cell has no bytes.
#pragma once

#include <string_view>

#include "storage/graph/record.h"
#include "storage/util/bytes.h"

namespace varve::importing {

/// It stands between a vertex's labels, and is in no UTF-8.
inline constexpr char kLabelSeparator = '\xff';

/// Nothing unless the value is text, or a list of texts.
inline std::optional<std::string> joined_labels(const Value& labels) {
  if (labels.type() == Value::Type::text) return labels.text();
  if (labels.type() != Value::Type::list) return std::nullopt;
  std::string joined;
  for (const Value& label : labels.list()) {
    if (label.type() != Value::Type::text) return std::nullopt;
    joined += kLabelSeparator + label.text();
  }
  return joined;
}

class RawCellsWriter {
 public:
  /// `type` is an edge's type, or a vertex's labels.
  void start(std::string_view type, std::string_view key) {
    out_.clear();
    out_.text(type).text(key);
    empty_ = type.empty() && key.empty();
  }

  void add(std::uint32_t property, std::string_view text) {
    out_.number(property + 1).text(text);
    empty_ = false;
  }

  /// For a format whose values bring their own type.
  void add_typed(std::string_view name, const Value& value) {
    if (value.is_absent()) return;
    storage::write_value(out_.number(0).text(name), value);
    empty_ = false;
  }

  std::string_view bytes() const { return empty_ ? std::string_view() : out_.bytes(); }

 private:
  storage::ByteWriter out_;
  bool empty_ = true;
};

class RawCells {
 public:
  explicit RawCells(std::string_view bytes) {
    if (bytes.empty()) return;
    storage::ByteReader in(bytes);
    type = in.text();
    key = in.text();
    properties_ = in.rest();
  }

  /// Calls `of_column(property, text)` or `typed(name, Value)` for each.
  template <class OfColumn, class Typed>
  void for_each_property(const OfColumn& of_column, const Typed& typed) const {
    for (storage::ByteReader in(properties_); !in.done();) {
      const std::uint32_t property = in.number32();
      const std::string_view text = in.text();
      if (property != 0)
        of_column(property - 1, text);
      else
        typed(text, storage::read_value(in));
    }
  }

  std::string_view type;
  std::string_view key;

 private:
  std::string_view properties_;
};

}  // namespace varve::importing
