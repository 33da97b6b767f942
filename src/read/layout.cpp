#include "src/read/layout.h"

#include <fmt/format.h>
#include <map>

#include "src/io/formula_guard.h"
#include "src/io/row_scanner.h"
#include "src/read/column_names.h"
#include "src/read/column_roles.h"
#include "src/read/row_words.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using storage::in_quotes;
using Cells = std::vector<std::string>;

constexpr std::size_t kMaxColumns = 10'000;
constexpr std::size_t kMaxTitleRows = 20;

class LayoutFinder {
 public:
  LayoutFinder(std::string_view opening, const std::string& file, const FileJob& job,
               const ImportOptions& options)
      : opening_(opening),
        file_(file),
        job_(job),
        options_(options),
        sample_(TextSample::take(opening, job.known.empty() ? options.separator : ',',
                                 job.kind == FileKind::vertices)) {
    layout_.kind = job.kind;
    layout_.label = job.label;
    layout_.raw = options.raw || job.raw;
    layout_.separator = sample_.separator;
  }

  Layout find() && {
    if (job_.known.empty()) {
      read_konect_line();
      drop_comments();
      drop_titles();
    }
    if (sample_.rows.empty())
      fail(ErrorKind::bad_input, "there are no rows", "check that it is the right file");
    layout_.has_header = !job_.known.empty() || options_.header.value_or(starts_with_header());
    take_names();
    job_.known.empty() ? assign_roles(layout_, sample_, file_, job_, options_) : take_known_roles();
    layout_.marks_are_comments = nearly_all(sample_.column(0), is_number_or_time);
    return std::move(layout_);
  }

 private:
  bool is_edges() const { return layout_.kind == FileKind::edges; }

  [[noreturn]] void fail(ErrorKind kind, const std::string& what, std::string hint) const {
    throw Error(kind, fmt::format("{}: {}", file_, what), std::move(hint));
  }

  bool is_header(const Cells& cells) const {
    return has_usual_names(cells, layout_.kind) ||
           (job_.may_be_vertices && options_.source_column.empty() &&
            options_.target_column.empty() && cells.size() > 1 &&
            find_usual(cells, Usual::vertex_key) == 0);
  }

  void read_konect_line() {
    if (opening_.starts_with("% sym ")) layout_.directed = false;
    if (opening_.starts_with("% bip ") && job_.column_names.empty() &&
        options_.source_column.empty()) {
      fail(ErrorKind::bad_input,
           "its first line says that it is bipartite, so its two columns number different things",
           "keep them apart with --columns ':START_ID(Left),:END_ID(Right)' and a name for each "
           "other column; or take them as they are with --src 1");
    }
  }

  /// Rows that may be comments say nothing of the layout, unless all are such or one is the header.
  void drop_comments() {
    auto& rows = sample_.rows;
    const auto plain = std::ranges::find(rows, false, &TextSample::Row::marked);
    if (plain == rows.end()) return;
    if (plain != rows.begin()) {
      auto& above = *std::prev(plain);
      above.marked = above.cells.size() != plain->cells.size() || !is_header(above.cells);
      if (!above.marked) above.cells.front().erase(0, 1);
    }
    std::erase_if(rows, [](const TextSample::Row& row) { return row.marked; });
  }

  static std::ptrdiff_t filled(const TextSample::Row& row) {
    return std::ranges::count_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
  }

  /// How many rows stand above a header with the usual names that is fuller than they are.
  std::optional<std::size_t> rows_above_header() const {
    const auto& rows = sample_.rows;
    std::ptrdiff_t fullest = 0;
    for (std::size_t i = 0; options_.header != false && i < std::min(rows.size(), kMaxTitleRows);
         ++i) {
      const bool words_above = layout_.separator == io::kBlanks &&
                               has_usual_names(rows[i].cells, FileKind::edges) &&
                               rows[i].cells.size() == rows.back().cells.size() &&
                               (i == 0 || rows[i - 1].cells.size() != rows[i].cells.size());
      if ((filled(rows[i]) > fullest || words_above) && is_header(rows[i].cells)) return i;
      fullest = std::max(fullest, filled(rows[i]));
    }
    return std::nullopt;
  }

  /// How many rows at the top are a lone text, or words above numbers, and so can be no edge.
  std::size_t rows_of_prose() const {
    const auto& rows = sample_.rows;
    const auto is_prose = [&](const TextSample::Row& row) {
      if (is_number(row.cells.front())) return false;
      if (filled(row) == 1)
        return filled(rows.back()) > 1 &&
               (is_edges() || row.cells.front().find_first_of(" =") != std::string::npos);
      return layout_.separator == io::kBlanks && row.cells.size() != rows.back().cells.size() &&
             is_number(rows.back().cells.front());
    };
    const auto count =
        static_cast<std::size_t>(std::ranges::find_if_not(rows, is_prose) - rows.begin());
    return count < std::min(rows.size(), kMaxTitleRows) && options_.header != false ? count : 0;
  }

  void drop_titles() {
    const std::size_t count = rows_above_header().value_or(rows_of_prose());
    if (count == 0) return;
    auto& rows = sample_.rows;
    layout_.notes.push_back(fmt::format("passed over {} at the top, as a title: {}",
                                        storage::counted(count, "row"),
                                        in_quotes(rows.front().cells.front())));
    layout_.header_bytes = rows[count - 1].end_offset;
    layout_.header_lines = rows[count - 1].end_line;
    rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(count));
  }

  bool starts_with_header() const {
    const Cells& first = sample_.rows.front().cells;
    if (first == job_.column_names || is_header(first)) return true;
    const ImportOptions& o = options_;
    for (const std::string& flag : is_edges()
                                       ? Cells{o.source_column, o.target_column, o.type_column,
                                               o.edge_key_column, o.op_column, o.time_column}
                                       : Cells{o.vertex_key_column}) {
      const auto is_flag = [&](const std::string& cell) {
        return storage::lower_case(cell) == storage::lower_case(flag);
      };
      if (!flag.empty() && !storage::all_digits(flag) && std::ranges::any_of(first, is_flag))
        return true;
    }
    const auto is_over_numbers = [&](std::size_t i) {
      const auto cells = sample_.column(i);
      return !first[i].empty() && !is_number_or_time(first[i]) &&
             nearly_all(std::span(cells).subspan(1), is_number_or_time);
    };
    // A name may be a number, as in "user,item,2023", if both ends are plainly named.
    if (std::ranges::any_of(first, is_number_or_time))
      return is_edges() && first.size() > 2 && sample_.rows.size() > 2 && is_over_numbers(0) &&
             is_over_numbers(1);
    for (std::size_t i = 0; i < first.size(); ++i) {
      if (is_over_numbers(i)) return true;
    }
    return false;
  }

  void take_names() {
    auto& rows = sample_.rows;
    Cells& names = layout_.names;
    const Cells first = rows.front().cells;
    names.resize(first.size());
    if (layout_.has_header) {
      for (std::size_t i = 0; i < names.size(); ++i)
        names[i] = layout_.raw ? first[i] : io::without_formula_guard(first[i]);
      layout_.ends_in_blank_name = names.back().empty();
      layout_.header_bytes = rows.front().end_offset;
      layout_.header_lines = rows.front().end_line;
      rows.erase(rows.begin());
    } else if (is_edges() && (!options_.op_column.empty() ||
                              parse_op(first.front()) == storage::Events::Op::remove)) {
      // A removal may leave its last fields out.
      for (const auto& row : rows) names.resize(std::max(names.size(), row.cells.size()));
    }
    if (!job_.column_names.empty()) names = job_.column_names;
    if (names.size() > kMaxColumns && job_.known.empty())
      fail(ErrorKind::limit, "there are over 10,000 columns",
           "check the separator, or give --separator");
    if (is_edges() && names.size() < 2 && MarkedName(names.front()).role != MarkedName::Role::id) {
      fail(ErrorKind::bad_input,
           fmt::format("the first row, {}, has one field, and an edge needs two",
                       in_quotes(first.front())),
           "give --separator; for a list of vertices, write --vertices before the file; for "
           "adjacency lists, add --input-format adjacency");
    }
    if (!layout_.has_header && !options_.header && job_.column_names.empty() &&
        std::ranges::none_of(first, is_number_or_time))
      layout_.notes.emplace_back("took the first row for data; if it is a header, add --header");
    const auto has_comma = [](std::string_view cell) {
      return cell.find(',') != std::string_view::npos && !is_number(cell);
    };
    if (!layout_.has_header && !options_.separator && layout_.separator != ',' &&
        nearly_all(sample_.column(0), has_comma))
      layout_.notes.emplace_back(
          "the first column holds commas; if those separate the columns, add --separator comma");
  }

  void take_known_roles() {
    layout_.declared.resize(layout_.names.size());
    std::map<std::string_view, const KnownColumn*> by_header;
    for (const KnownColumn& known : job_.known) by_header[known.header] = &known;
    const std::array roles = {&layout_.source, &layout_.target, &layout_.type, &layout_.edge_key};
    for (std::size_t i = 0; i < layout_.names.size(); ++i) {
      const auto found = by_header.extract(layout_.names[i]);
      if (!found)
        fail(ErrorKind::bad_input,
             fmt::format("graph.json does not describe column {}, {}", i + 1,
                         in_quotes(layout_.names[i])),
             "add it there, or import the file on its own");
      const KnownColumn& known = *found.mapped();
      layout_.declared[i] = known.type;
      if (known.role == KnownColumn::Role::property) {
        layout_.names[i] = known.name;
        layout_.properties.push_back(i);
      } else {
        *roles.at(static_cast<std::size_t>(known.role)) = i;
      }
    }
    if (!layout_.source || layout_.target.has_value() != is_edges())
      fail(ErrorKind::bad_input, "the columns of its keys are missing", "export the folder again");
  }

  std::string_view opening_;
  const std::string& file_;
  const FileJob& job_;
  const ImportOptions& options_;
  TextSample sample_;
  Layout layout_;
};

}  // namespace

Layout find_layout(std::string_view opening, const std::string& file, const FileJob& job,
                   const ImportOptions& options) {
  return LayoutFinder(opening, file, job, options).find();
}

}  // namespace varve::importing
