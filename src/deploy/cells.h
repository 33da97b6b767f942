// Cells of the files of machines, prices and heat. Each throws ErrorKind::bad_input, naming the
// column.
#pragma once

#include <initializer_list>
#include <optional>

#include "src/io/row_file.h"

namespace varve::deploying {

using Spellings = std::initializer_list<std::string_view>;

/// The first of those columns that has something, or empty text.
std::string text_cell(const Properties& cells, Spellings names);
std::string required_cell(const Properties& cells, Spellings names);
/// From 0 to `most`. It may have a decimal comma where that cannot set thousands apart, a $ before
/// it, or a % after.
double number_cell(const Properties& cells, Spellings names, double most);

/// Visits each row, and puts its place before the message of what that throws.
void read_rows(const io::RowFile& file, std::string_view header_word,
               storage::FunctionRef<void(const Properties&)> visit);

}  // namespace varve::deploying
