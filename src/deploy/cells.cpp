#include <fmt/format.h>

#include "src/deploy/cells.h"
#include "storage/util/parse_number.h"
#include "storage/util/text.h"

namespace varve::deploying {

std::string text_cell(const Properties& cells, Spellings names) {
  for (const std::string_view name : names) {
    if (const auto cell = cells.find(name); cell != cells.end())
      return std::string(storage::trimmed(cell->second.to_string()));
  }
  return {};
}

std::string required_cell(const Properties& cells, Spellings names) {
  std::string text = text_cell(cells, names);
  if (!text.empty()) return text;
  throw Error(ErrorKind::bad_input, fmt::format("there is no {}", *names.begin()),
              fmt::format("fill in a column named {}", fmt::join(names, " or ")));
}

double number_cell(const Properties& cells, Spellings names, double most) {
  const std::string typed = required_cell(cells, names);
  std::string text = typed.substr(typed.starts_with('$') ? 1 : 0);
  const bool is_percent = text.ends_with('%');
  if (is_percent) text.pop_back();
  if (const auto comma = text.find(',');
      comma != std::string::npos && (text.size() != comma + 4 || text.starts_with("0,")))
    text[comma] = '.';
  const double number = storage::parse_number<double>(text).value_or(-1);
  if (number >= 0 && number <= most) return is_percent ? number / 100 : number;
  throw Error(ErrorKind::bad_input,
              fmt::format("{} cannot be the {}", storage::in_quotes(typed), *names.begin()),
              fmt::format("write a number from 0 to {}, with a point before any decimals and "
                          "nothing between thousands",
                          most));
}

void read_rows(const io::RowFile& file, std::string_view header_word,
               storage::FunctionRef<void(const Properties&)> visit) {
  file.for_each_row(
      [&](const Properties& cells, std::uint64_t line) {
        try {
          visit(cells);
        } catch (const Error& error) {
          throw Error(error.kind(), fmt::format("{}: {}", file.place(line), error.what()),
                      error.hint());
        }
      },
      header_word);
}

}  // namespace varve::deploying
