#include "src/read/chunk_parser.h"

#include <algorithm>

#include <fmt/format.h>

#include "src/io/formula_guard.h"
#include "src/io/integer_row.h"
#include "src/io/row_scanner.h"
#include "src/read/column_names.h"
#include "src/read/row_words.h"

namespace varve::importing {
namespace {

using storage::in_quotes;
using storage::KeyView;
using Op = storage::Events::Op;

/// Each read_ step returns false once it has noted what is wrong with the row.
class RowParser {
 public:
  RowParser(Chunk& chunk, const Source& source, const ImportOptions& options)
      : chunk_(chunk),
        source_(source),
        layout_(source.layout),
        options_(options),
        out_(chunk, source, options),
        has_cells_(layout_.type || layout_.edge_key || !layout_.properties.empty() ||
                   !layout_.label.empty()) {}

  void run() {
    io::RowScanner scanner({chunk_.text.data(), chunk_.text.size()}, layout_.separator);
    chunk_.edges.keys.reserve(layout_.target ? chunk_.text.size() / 6 : 0);
    chunk_.times.reserve(layout_.time ? chunk_.text.size() / 16 : 0);
    const bool tries_integers = may_be_integers();
    while (true) {
      if (tries_integers) read_integer_rows(scanner);
      if (!scanner.next(row_)) break;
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
  /// Whether a row of integers says nothing but an edge's ends, and perhaps its time.
  bool may_be_integers() const {
    return layout_.target && !has_cells_ && !layout_.op && !layout_.direction &&
           layout_.source_prefix.empty() && layout_.target_prefix.empty() &&
           !storage::is_digit(layout_.separator);
  }

  /// A short cut, which leaves any row that is in doubt to read_row().
  void read_integer_rows(io::RowScanner& scanner) {
    while (const std::size_t length =
               io::read_integer_row(scanner.rest(), layout_.separator, integers_)) {
      if (layout_.time && !out_.take_time(integers_[*layout_.time], edge_)) return;
      edge_.source = KeyView(integers_[*layout_.source]);
      edge_.target = KeyView(integers_[*layout_.target]);
      edge_.line = scanner.lines();
      out_.add_edge(edge_);
      scanner.pass_line(length);
    }
  }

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
    edge_.line = row_.line;
    if (!read_quoting() || !read_op() || !read_width() ||
        !read_key(layout_.source, layout_.source_prefix, edge_.source) ||
        !read_key(layout_.target, layout_.target_prefix, edge_.target) || !read_time() ||
        !read_direction() || (has_cells_ && !read_cells())) {
      return false;
    }
    layout_.target ? out_.add_edge(edge_) : out_.add_vertex(edge_.source);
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

  bool read_op() {
    if (!layout_.op) return true;
    const auto parsed = parse_op(field(layout_.op).text);
    edge_.op = parsed.value_or(Op::add);
    return parsed || reject_cell(*layout_.op, "is not an operation", kOpHint);
  }

  bool read_direction() {
    if (!layout_.direction) return true;
    edge_.directed = parse_direction(field(layout_.direction).text);
    return edge_.directed || field(layout_.direction).text.empty() ||
           reject_cell(*layout_.direction, kNoDirection, kDirectionHint);
  }

  bool read_width() {
    const std::size_t width = layout_.names.size();
    const std::size_t found = row_.fields.size();
    if (found == width || (found < width && edge_.op == Op::remove)) return true;
    if (found > width &&
        std::ranges::all_of(std::span(row_.fields).subspan(width), &io::Field::is_absent))
      return true;
    // A header that ends in a separator names one column too many.
    if (found + 1 == width && layout_.ends_in_blank_name) return true;
    const bool may_be_lists = layout_.target && !layout_.has_header && !layout_.op;
    return reject(
        fmt::format("{} has {}, not {}", in_quotes(row_.text), storage::counted(found, "field"),
                    width),
        may_be_lists
            ? "give each row the same fields; or for adjacency lists, add --input-format adjacency"
            : "give each row the same fields, and quote those that hold the separator");
  }

  bool read_text(std::size_t column, std::string_view& text) {
    const io::Field cell = field(column);
    text = cell.is_absent() ? "" : cell.text;
    if (!layout_.raw) text = io::without_formula_guard(text);
    return (storage::is_utf8(text) && (cell.quoted || text.find('\0') == std::string_view::npos)) ||
           reject_cell(column, "is not UTF-8 text",
                       "name the file's encoding with --encoding, as in --encoding WINDOWS-1251");
  }

  bool read_key(Layout::Column column, const std::string& prefix, KeyView& key) {
    if (!column) return true;
    const io::Field cell = field(column);
    if (const auto number = storage::canonical_integer(cell.text); number && prefix.empty()) {
      key = KeyView(*number);
      return true;
    }
    std::string_view text;
    if (!read_text(*column, text)) return false;
    if (text.empty())
      return reject(
          fmt::format("column {} of {} has no vertex key", *column + 1, in_quotes(row_.text)),
          "fill it in");
    key = !prefix.empty() ? out_.keep(prefix + std::string(text))
          : cell.quoted   ? out_.keep(text)
                          : KeyView::as_text(text);
    return true;
  }

  bool read_time() {
    if (!layout_.time) return true;
    const auto fault = out_.read_time(field(layout_.time).text, edge_);
    return !fault || reject_cell(*layout_.time, fault->what, fault->hint);
  }

  bool read_labels(std::string_view& text) {
    labels_ = layout_.label + kLabelSeparator;
    if (layout_.type && layout_.declared[*layout_.type] == io::DeclaredType{Value::Type::absent}) {
      const auto list = layout_.declared[*layout_.type]->read(text.empty() ? "[]" : text);
      const auto joined = list ? joined_labels(*list) : std::nullopt;
      if (!joined)
        return reject_cell(*layout_.type, "is not a list of labels",
                           R"(write it as in ["Person"])");
      labels_ += *joined;
    } else {
      std::ranges::replace_copy(text, std::back_inserter(labels_), ';', kLabelSeparator);
    }
    text = labels_.size() > 1 ? std::string_view(labels_) : "";
    return true;
  }

  bool read_cells() {
    std::string_view type;
    std::string_view key;
    if ((layout_.type && !read_text(*layout_.type, type)) ||
        (layout_.edge_key && !read_text(*layout_.edge_key, key)))
      return false;
    if (!layout_.target && !read_labels(type)) return false;
    out_.cells.start(type.empty() ? layout_.label : type, key);
    for (std::size_t i = 0; edge_.op != Op::remove && i < layout_.properties.size(); ++i) {
      const std::size_t column = layout_.properties[i];
      std::string_view text;
      if (field(column).is_absent()) continue;
      if (!read_text(column, text)) return false;
      if (const io::ColumnType& required = source_.required_types[i]; !required.fits(text)) {
        return reject_cell(
            column, fmt::format("is not of the column's type, {}", required.name()),
            fmt::format("correct it, or take the column as text with --types {}=text", column + 1));
      }
      const bool summed =
          options_.repeats == Repeats::sum && layout_.target && layout_.names[column] == "weight";
      if (summed && !text.empty() && !options_.decimal_mark && !is_number(text) &&
          !storage::canonical_integer(text))
        return reject_cell(column, "is not a number to add up", "write it as in 3 or 2.5");
      out_.cells.add(source_.property_of_column[i], text);
    }
    return true;
  }

  Chunk& chunk_;
  const Source& source_;
  const Layout& layout_;
  const ImportOptions& options_;
  ChunkWriter out_;
  bool has_cells_;
  io::TextRow row_;
  EdgeRow edge_{{}, {}, 0, layout_.directed};
  std::string labels_;
  std::vector<std::int64_t> integers_ = std::vector<std::int64_t>(layout_.names.size());
};

}  // namespace

void parse_chunk(Chunk& chunk, const Source& source, const ImportOptions& options) {
  RowParser(chunk, source, options).run();
}

}  // namespace varve::importing
