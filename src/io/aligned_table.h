#pragma once

#include <deque>

#include "src/io/table_writer.h"

namespace varve::io {

/// A table for people: it holds the rows that it will show until finish().
class AlignedTable final : public TableWriter {
 public:
  AlignedTable(std::ostream& out, std::vector<std::string> columns, std::size_t max_rows);

  void add(std::span<const Value> row) override;
  void finish() override;

 private:
  using Rows = std::deque<std::vector<Value>>;

  std::ostream& out_;
  std::vector<std::string> columns_;
  std::size_t max_rows_;
  Rows head_;
  Rows tail_;
  std::size_t left_out_ = 0;
};

}  // namespace varve::io
