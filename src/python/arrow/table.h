#pragma once

#include <memory>
#include <span>

#include "src/python/arrow/c_interface.h"
#include "src/python/arrow/column.h"

namespace varve::arrow {

/// Rows in memory of their own, by column. Once finished it never changes.
struct Table {
  Table() = default;
  /// With `by_version`, the first column's text seldom changes from row to row.
  explicit Table(std::vector<std::string> column_names, bool by_version = false);

  void add(std::span<const Value> row);
  void finish();
  std::size_t size() const { return columns.empty() ? 0 : columns.front().size(); }

  std::vector<std::string> names;
  std::vector<Column> columns;
};

/// A stream of one batch, which shares the table's memory and keeps it alive.
void export_table(std::shared_ptr<const Table> table, Stream& out);

}  // namespace varve::arrow
