#include "src/import/chunk_parser.h"

#include <fmt/core.h>

#include <algorithm>

#include "src/import/raw_cells.h"
#include "src/io/formula_guard.h"
#include "src/io/row_scanner.h"

namespace varve::importing {
namespace {

using storage::in_quotes;
using storage::KeyView;
using Op = storage::Events::Op;

std::optional<Op> parse_op(std::string_view text) {
  const std::string op = storage::lower_case(text);
  if (op == "add" || op == "a" || op == "+" || op == "1" || op == "+1") return Op::add;
  if (op == "update" || op == "u") return Op::update;
  if (op == "remove" || op == "delete" || op == "d" || op == "-" || op == "-1") return Op::remove;
  return std::nullopt;
}

/// Each read_ step returns false once it has noted what is wrong with the row.
class RowParser {
 public:
  RowParser(Chunk& chunk, const Source& source, const ImportOptions& options)
      : chunk_(chunk),
        source_(source),
        layout_(source.layout),
        options_(options),
        has_cells_(layout_.type || layout_.edge_key || !layout_.properties.empty()) {}

  void run() {
    io::RowScanner scanner({chunk_.text.data(), chunk_.text.size()}, layout_.separator);
    chunk_.keys.reserve(chunk_.text.size() / 6);
    while (scanner.next(row_)) {
      if (row_.is_marked() &&
          (layout_.marks_are_comments || row_.fields.size() != layout_.names.size())) {
        ++chunk_.comments;
      } else if (!read_row() && !options_.skip_bad) {
        break;
      }
    }
    chunk_.line_count = scanner.lines();
    chunk_.comments += scanner.comments();
  }

 private:
  [[gnu::cold]] bool reject(std::string what, std::string hint) {
    chunk_.bad_rows.push_back({row_.line, std::move(what), std::move(hint)});
    return false;
  }

  [[gnu::cold]] bool reject_cell(std::size_t column, std::string_view fault, std::string hint) {
    return reject(
        fmt::format("{} in column {} {}", in_quotes(field(column).text), column + 1, fault),
        std::move(hint));
  }

  io::Field field(Layout::Column column) const {
    return column && *column < row_.fields.size() ? row_.fields[*column] : io::Field();
  }

  bool read_row() {
    Op op = Op::add;
    Timestamp time;
    KeyView source;
    KeyView target;
    if (!read_quoting() || !read_op(op) || !read_width(op) || !read_key(layout_.source, source) ||
        !read_key(layout_.target, target) || !read_time(time) || (has_cells_ && !read_cells(op))) {
      return false;
    }
    chunk_.keys.push_back(source);
    if (layout_.target) chunk_.keys.push_back(target);
    if (has_cells_) chunk_.rows.push_back(chunk_.cells.add(cells_.bytes()));
    if (layout_.op) chunk_.ops.push_back(op);
    if (layout_.time) chunk_.times.push_back(time);
    if (row_.line != next_line_) chunk_.line_jumps.emplace_back(row_count_, row_.line);
    next_line_ = row_.line + 1;
    ++row_count_;
    return true;
  }

  bool read_quoting() {
    using Fault = io::TextRow::Fault;
    if (row_.fault == Fault::none) return true;
    const bool unclosed = row_.fault == Fault::unclosed_quote;
    return reject(fmt::format("{} in {}",
                              unclosed ? "a quote is never closed" : "text follows a closing quote",
                              in_quotes(row_.text.substr(0, row_.text.find_first_of("\r\n")))),
                  "put the whole field in quotes, and double each quote inside it");
  }

  bool read_op(Op& op) {
    if (!layout_.op) return true;
    const auto parsed = parse_op(field(layout_.op).text);
    op = parsed.value_or(op);
    return parsed || reject_cell(*layout_.op, "is not an operation",
                                 "use add, a, +, 1, +1; update, u; or remove, delete, d, -, -1");
  }

  bool read_width(Op op) {
    const std::size_t width = layout_.names.size();
    const std::size_t found = row_.fields.size();
    if (found == width || (found < width && op == Op::remove)) return true;
    if (found > width &&
        std::ranges::all_of(std::span(row_.fields).subspan(width), &io::Field::is_absent))
      return true;
    return reject(fmt::format("{} has {}, not {}", in_quotes(row_.text),
                              storage::counted(found, "field"), width),
                  "give each row the same fields, and quote those that hold the separator");
  }

  bool read_text(std::size_t column, std::string_view& text) {
    text = field(column).is_absent() ? "" : field(column).text;
    if (!options_.raw) text = io::without_formula_guard(text);
    return (storage::is_utf8(text) && text.find('\0') == std::string_view::npos) ||
           reject_cell(column, "is not UTF-8 text",
                       "convert the file, as in: iconv -f WINDOWS-1252 -t UTF-8 FILE");
  }

  bool read_key(Layout::Column column, KeyView& key) {
    if (!column) return true;
    const io::Field cell = field(column);
    if (const auto number = storage::canonical_integer(cell.text)) {
      key = KeyView(*number);
      return true;
    }
    std::string_view text;
    if (!read_text(*column, text)) return false;
    if (text.empty()) {
      return reject(
          fmt::format("column {} of {} has no vertex key", *column + 1, in_quotes(row_.text)),
          "fill it in");
    }
    key = KeyView::as_text(cell.quoted ? chunk_.copied_keys.emplace_back(text) : text);
    return true;
  }

  bool read_time(Timestamp& time) {
    if (!layout_.time || !layout_.time_format) return true;
    const auto parsed = layout_.time_format->parse(field(layout_.time).text);
    time = parsed.value_or(time);
    return parsed ||
           reject_cell(
               *layout_.time,
               fmt::format("is not a time (the column is read as {})", layout_.time_format->name()),
               "write Unix times or ISO 8601, as in 2004-04-16T09:30:00Z, from the year 1 to 9999");
  }

  bool read_cells(Op op) {
    std::string_view type;
    std::string_view key;
    if ((layout_.type && !read_text(*layout_.type, type)) ||
        (layout_.edge_key && !read_text(*layout_.edge_key, key)))
      return false;
    cells_.start(type, key);
    for (std::size_t i = 0; op != Op::remove && i < layout_.properties.size(); ++i) {
      const std::size_t column = layout_.properties[i];
      std::string_view text;
      if (field(column).is_absent()) continue;
      if (!read_text(column, text)) return false;
      const bool summed =
          options_.repeats == Repeats::sum && layout_.target && layout_.names[column] == "weight";
      if (summed && !text.empty() && !io::parse_real(text) && !storage::canonical_integer(text)) {
        return reject_cell(column, "is not a number to add up", "write it as in 3 or 2.5");
      }
      cells_.add(source_.property_of_column[i], text);
    }
    return true;
  }

  Chunk& chunk_;
  const Source& source_;
  const Layout& layout_;
  const ImportOptions& options_;
  bool has_cells_;
  io::TextRow row_;
  RawCellsWriter cells_;
  std::size_t row_count_ = 0;
  std::uint64_t next_line_ = UINT64_MAX;
};

}  // namespace

void parse_chunk(Chunk& chunk, const Source& source, const ImportOptions& options) {
  RowParser(chunk, source, options).run();
}

}  // namespace varve::importing
