#include "src/io/table_writer.h"

#include <algorithm>
#include <cerrno>
#include <ostream>

#include "src/io/aligned_table.h"
#include "src/io/formula_guard.h"
#include "src/io/text_output.h"
#include "storage/files/file.h"
#include "storage/model/value_text.h"
#include "storage/util/text.h"

namespace varve::io {
namespace {

/// A format in which each row is a line that depends on no other.
class LineWriter : public TableWriter {
 public:
  explicit LineWriter(std::ostream& out) : out_(out) {}

  void add(std::span<const Value> row) override { append_row(out_.text(), row); }
  void finish() override { out_.finish(); }

 private:
  virtual void append_row(std::string& out, std::span<const Value> row) = 0;

  TextOutput out_;
};

class DelimitedWriter final : public LineWriter {
 public:
  DelimitedWriter(std::ostream& out, char separator, bool raw)
      : LineWriter(out), separator_(separator), raw_(raw) {}

 private:
  void append_row(std::string& out, std::span<const Value> row) override {
    for (const Value& value : row) {
      const bool first = &value == row.data();
      if (!first) out += separator_;
      if (value.type() == Value::Type::text) {
        append_cell(out, value.text(), first);
      } else if (value.type() == Value::Type::list) {
        append_cell(out, value.to_string(), first);
      } else {
        storage::append_text(out, value);
      }
    }
    out += '\n';
  }

  /// Quotes also keep a reader from taking text for padding, a comment or an absent value.
  bool needs_quotes(std::string_view text, bool first) const {
    const auto is_special = [&](char c) {
      return c == separator_ || c == '"' || c == '\n' || c == '\r' || c == '\t' || c == '\0';
    };
    return text.empty() || text.front() == ' ' || text.back() == ' ' || text == "\\N" ||
           (first && (text.front() == '#' || text.front() == '%')) ||
           std::ranges::any_of(text, is_special);
  }

  void append_cell(std::string& out, std::string_view text, bool first) const {
    const bool quoted = needs_quotes(text, first);
    if (quoted) out += '"';
    if (!raw_ && needs_formula_guard(text)) out += '\'';
    if (!quoted) {
      out += text;
      return;
    }
    for (const char c : text) out.append(c == '"' ? 2 : 1, c);
    out += '"';
  }

  char separator_;
  bool raw_;
};

class JsonLinesWriter final : public LineWriter {
 public:
  JsonLinesWriter(std::ostream& out, const std::vector<std::string>& columns, bool tagged)
      : LineWriter(out), tagged_(tagged) {
    for (const std::string& column : columns) {
      std::string& lead = leads_.emplace_back(leads_.empty() ? "{" : ",");
      storage::append_json_string(lead, column);
      lead += ':';
    }
  }

 private:
  void append_row(std::string& out, std::span<const Value> row) override {
    for (std::size_t i = 0; i < row.size(); ++i)
      storage::append_json(out += leads_[i], row[i], tagged_);
    out += "}\n";
  }

  std::vector<std::string> leads_;
  bool tagged_;
};

}  // namespace

void write_out(std::ostream& out, std::string_view text) {
  errno = 0;
  if (out.write(text.data(), static_cast<std::streamsize>(text.size())).flush()) return;
  throw storage::io_error("write", "the output", errno != 0 ? errno : EIO);
}

std::unique_ptr<TableWriter> TableWriter::open(std::ostream& out, std::vector<std::string> columns,
                                               const TableStyle& style) {
  if (style.format == TableFormat::table)
    return std::make_unique<AlignedTable>(out, std::move(columns), style.max_rows);
  if (style.format == TableFormat::jsonl)
    return std::make_unique<JsonLinesWriter>(out, columns, style.tagged);
  auto writer = std::make_unique<DelimitedWriter>(
      out, style.format == TableFormat::tsv ? '\t' : ',', style.raw);
  writer->add(std::vector<Value>(columns.begin(), columns.end()));
  return writer;
}

}  // namespace varve::io
