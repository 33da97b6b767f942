#pragma once

#include <cstddef>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "varve/value.h"

namespace varve::io {

enum class TableFormat { table, csv, tsv, jsonl };

struct TableStyle {
  TableFormat format = TableFormat::csv;
  /// CSV and TSV: no apostrophe before text that a spreadsheet would run.
  bool raw = false;
  /// JSON Lines: timestamps and non-finite numbers become objects that keep their type.
  bool tagged = false;
  /// An aligned table shows this many rows at most, from its two ends. 0 shows all.
  std::size_t max_rows = 100;
};

/// Writes rows of values. Nothing reaches the stream before finish() or a buffer's worth of rows,
/// so a failure at the start leaves no header behind. A stream that fails throws ErrorKind::io.
class TableWriter {
 public:
  static std::unique_ptr<TableWriter> open(std::ostream& out, std::vector<std::string> columns,
                                           const TableStyle& style);
  virtual ~TableWriter() = default;

  /// Requires one value for each column.
  virtual void add(std::span<const Value> row) = 0;
  virtual void finish() = 0;

  void add(std::initializer_list<Value> row) { add(std::span(row.begin(), row.size())); }
};

inline Value text_or_absent(const std::string& text) {
  return text.empty() ? Value() : Value(text);
}

/// Writes and flushes, or throws ErrorKind::io.
void write_out(std::ostream& out, std::string_view text);

}  // namespace varve::io
