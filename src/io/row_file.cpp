#include "src/io/row_file.h"

#include <fmt/core.h>
#include <simdjson.h>

#include <cmath>

#include "src/io/formula_guard.h"
#include "src/io/json_value.h"
#include "src/io/row_scanner.h"
#include "src/io/text_decoder.h"
#include "storage/util/text.h"

namespace varve::io {
namespace {

using simdjson::dom::element;

using storage::in_quotes;

constexpr std::string_view kSpace = " \t\r\n";
/// Room for an old and a new value of the greatest length, and their escapes.
constexpr std::size_t kMaxLineBytes = std::size_t{256} << 20;

Error bad_json_value(element value) {
  return {
      ErrorKind::bad_input, in_quotes(simdjson::minify(value)) + " is not a value",
      R"(write null, true, false, a number, text, a flat list, {"$timestamp":"2004-06-01T00:00:00Z"} )"
      R"(or {"$double":"NaN"}; put an integer past 64 bits in quotes)"};
}

constexpr std::size_t kHeaderWithin = 4096;

void add_cell(Properties& cells, std::string_view name, Value value) {
  if (cells.emplace(storage::lower_case(name), std::move(value)).second) return;
  throw Error(ErrorKind::bad_input, in_quotes(name) + " is given twice", "keep one of the two");
}

Properties json_cells(simdjson::dom::parser& parser, std::string_view line) {
  if (line.size() > kMaxLineBytes)
    throw Error(ErrorKind::limit, "the line is longer than 256 MiB", "write one row to a line");
  Properties cells;
  for (const auto [name, value] : parse_json_object(parser, line)) {
    auto cell = json_value(value);
    if (!cell) throw bad_json_value(value);
    add_cell(cells, name, std::move(*cell));
  }
  return cells;
}

Properties delimited_cells(const std::vector<std::string>& header, const TextRow& row) {
  if (row.fault != TextRow::Fault::none)
    throw Error(ErrorKind::bad_input, "the quotes do not pair up", "double a quote inside a cell");
  storage::require_utf8(row.text, "the row");
  Properties cells;
  for (std::size_t i = 0; i < row.fields.size(); ++i) {
    const Field& field = row.fields[i];
    if (field.is_absent()) continue;
    if (i >= header.size() || header[i].empty()) {
      throw Error(ErrorKind::bad_input, in_quotes(field.text) + " is in a column without a name",
                  "keep the header, and put quotes around a cell that holds the separator");
    }
    add_cell(cells, header[i], without_formula_guard(field.text));
  }
  return cells;
}

}  // namespace

RowFile::RowFile(const std::filesystem::path& path) {
  constexpr std::size_t kPiece = std::size_t{1} << 20;
  InputFile file(path);
  TextDecoder decoder(file);
  name_ = file.name();
  std::size_t size = 0;
  for (std::size_t count = kPiece; count == kPiece; size += count) {
    text_.resize(size + kPiece);
    count = decoder.read(text_.data() + size, kPiece);
    if (std::string_view(text_).substr(size, count).find('\0') != std::string_view::npos) {
      throw Error(ErrorKind::bad_input, name_ + " is not text",
                  "save it as CSV or JSON Lines, in UTF-8");
    }
  }
  text_.resize(size);
}

std::string RowFile::place(std::uint64_t line) const {
  return fmt::format("{}, line {}", name_, line);
}

bool RowFile::is_json() const {
  const std::size_t start = text_.find_first_not_of(kSpace);
  return start >= text_.size() || text_[start] == '{' || text_[start] == '[';
}

Properties RowFile::at_line(std::uint64_t line, storage::FunctionRef<Properties()> read) const try {
  return read();
} catch (const Error& error) {
  throw Error(error.kind(), fmt::format("{}: {}", place(line), error.what()), error.hint());
}

void RowFile::for_each_json_row(VisitRow visit) const {
  simdjson::dom::parser parser;
  for (LineScanner lines(text_); lines.next();) {
    if (!storage::trimmed(lines.line()).empty())
      visit(at_line(lines.count(), [&] { return json_cells(parser, lines.line()); }),
            lines.count());
  }
}

void RowFile::for_each_delimited_row(VisitRow visit, std::string_view header_word) const {
  const std::string_view text(text_.data(), text_.size());
  // A title, or a spreadsheet's `sep=` line, may stand above the header.
  const std::string top = storage::lower_case(text.substr(0, kHeaderWithin));
  std::size_t start = 0;
  for (;; start = top.find_first_of("\r\n", start) + 1) {
    const std::string_view line =
        std::string_view(top).substr(start, top.find_first_of("\r\n", start) - start);
    if (line.find(header_word) != std::string_view::npos &&
        line.find_first_of(",;\t") != std::string_view::npos)
      break;
    if (start + line.size() == top.size())
      throw Error(ErrorKind::bad_input,
                  fmt::format("{} has no header with the column {}", name_, header_word),
                  "name the columns in its first line");
  }
  const std::size_t first_separator = text.find_first_of(",;\t", start);
  const auto lines_above =
      static_cast<std::uint64_t>(std::ranges::count(text.substr(0, start), '\n'));
  RowScanner scanner(text.substr(start),
                     first_separator < text_.size() ? text[first_separator] : ',');
  TextRow row;
  std::vector<std::string> header;
  if (scanner.next(row)) {
    for (const Field& field : row.fields) header.emplace_back(storage::trimmed(field.text));
  }
  while (scanner.next(row))
    visit(at_line(lines_above + row.line + 1, [&] { return delimited_cells(header, row); }),
          lines_above + row.line + 1);
}

void RowFile::for_each_row(VisitRow visit, std::string_view header_word) const {
  is_json() ? for_each_json_row(visit) : for_each_delimited_row(visit, header_word);
}

}  // namespace varve::io
