#include "src/read/text_sample.h"

#include <algorithm>
#include <map>
#include <span>

#include "src/io/cell_types.h"
#include "src/io/row_scanner.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

constexpr std::size_t kRowsToJudgeSeparator = 200;
constexpr std::size_t kSampleRows = 5000;

/// How well a separator splits the opening. The better one compares greater.
struct Fit {
  std::size_t regular = 0;  ///< Rows that have the commonest width.
  std::size_t width = 0;
  std::size_t rows = 0;
  std::size_t split = 0;  ///< Rows with more than one field.

  auto operator<=>(const Fit&) const = default;
};

/// As in "12 34", which shows that blanks separate the columns.
bool is_several_numbers(const io::Field& cell) {
  io::TextRow row;
  io::RowScanner scanner(cell.text, io::kBlanks);
  return !cell.quoted && scanner.next(row) && row.fields.size() > 1 &&
         std::ranges::all_of(row.fields, [](const io::Field& field) {
           return io::parse_real(field.text).has_value();
         });
}

/// As in "1,2,a", which shows that commas do. "1,234,567" is one number.
bool is_edge_with_commas(const io::Field& cell) {
  const auto parts = storage::split(cell.text, ',');
  return !cell.quoted && parts.size() > 2 && storage::all_digits(parts[0]) &&
         storage::all_digits(parts[1]) &&
         (parts[1].size() != 3 || !storage::all_digits(parts[2].substr(0, 3)));
}

Fit fit_of(std::string_view opening, char separator) {
  Fit fit;
  std::map<std::size_t, std::size_t> rows_by_width;
  io::RowScanner scanner(opening, separator);
  for (io::TextRow row; fit.rows < kRowsToJudgeSeparator && scanner.next(row);) {
    if (row.is_marked() && row.fields.size() < 2) continue;
    ++fit.rows;
    // Tabs and spaces may be mixed anywhere; another separator may come after the spaces.
    const auto suspects =
        std::span(row.fields)
            .first(separator == '\t' ? std::min<std::size_t>(2, row.fields.size()) : 1);
    if (row.fields.size() < 2 || std::ranges::any_of(suspects, is_several_numbers) ||
        is_edge_with_commas(row.fields[0]))
      continue;
    ++fit.split;
    if (row.fault == io::TextRow::Fault::none && ++rows_by_width[row.fields.size()] > fit.regular) {
      fit.width = row.fields.size();
      ++fit.regular;
    }
  }
  return fit;
}

char choose_separator(std::string_view opening, bool single_column) {
  Fit best;
  char chosen = ',';
  for (const char separator : {'\t', ';', '|', ','}) {
    const Fit fit = fit_of(opening, separator);
    if (fit.split * 2 < fit.rows || fit.split == 0 || fit <= best) continue;
    best = fit;
    chosen = separator;
  }
  if (best.split > 0) return chosen;
  const Fit blanks = fit_of(opening, io::kBlanks);
  return single_column && blanks.regular < blanks.rows ? '\t' : io::kBlanks;
}

}  // namespace

TextSample TextSample::take(std::string_view opening, std::optional<char> separator,
                            bool single_column) {
  TextSample sample;
  sample.separator = separator ? *separator : choose_separator(opening, single_column);
  io::RowScanner scanner(opening, sample.separator);
  for (io::TextRow row; sample.rows.size() < kSampleRows && scanner.next(row);) {
    std::vector<std::string> cells;
    cells.reserve(row.fields.size());
    for (const io::Field& field : row.fields)
      cells.emplace_back(field.is_absent() ? "" : field.text);
    // A quote that never closes would make a header of the whole file.
    if (row.fault == io::TextRow::Fault::unclosed_quote) cells.back() = "0";
    sample.rows.push_back({std::move(cells), row.is_marked(), scanner.offset(), scanner.lines()});
  }
  return sample;
}

std::vector<std::string_view> TextSample::column(std::size_t index) const {
  std::vector<std::string_view> cells;
  for (const Row& row : rows) {
    if (index < row.cells.size() && !row.cells[index].empty()) cells.emplace_back(row.cells[index]);
  }
  return cells;
}

}  // namespace varve::importing
