// The cells of a row that will make its record, still as text: a column's type is known only once
// all of it has been read. A row with no such cell has no bytes.
#pragma once

#include <cstdint>
#include <string_view>

#include "storage/util/bytes.h"

namespace varve::importing {

class RawCellsWriter {
 public:
  /// `type` is an edge's type, or a vertex's labels.
  void start(std::string_view type, std::string_view key) {
    out_.clear();
    out_.text(type).text(key);
    empty_ = type.empty() && key.empty();
  }
  void add(std::uint32_t property, std::string_view text) {
    out_.number(property).text(text);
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

  template <class Visit>
  void for_each_property(const Visit& visit) const {
    for (storage::ByteReader in(properties_); !in.done();) {
      const std::uint32_t property = in.number32();
      visit(property, in.text());
    }
  }

  std::string_view type;
  std::string_view key;

 private:
  std::string_view properties_;
};

}  // namespace varve::importing
