#include "src/import/layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "src/import/text_sample.h"
#include "src/io/cell_types.h"
#include "src/io/formula_guard.h"
#include "storage/model/validation.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using storage::in_quotes;
using storage::lower_case;
using UsualNames = std::initializer_list<std::string_view>;
using Cells = std::vector<std::string>;

constexpr std::size_t kMaxColumns = 10'000;
constexpr std::size_t kRowsShown = 3;
constexpr std::size_t kMaxTitleRows = 10;

const UsualNames kSourceNames = {"src",      "source", "from",       "~from", "srcid",
                                 "sourceid", "fromid", "fromnodeid", "node1", "sender"};
const UsualNames kTargetNames = {"dst",         "target",   "to",       "~to",   "dstid",
                                 "targetid",    "toid",     "tonodeid", "node2", "dest",
                                 "destination", "receiver", "recipient"};
const UsualNames kKeyNames = {"key", "id", "~id", "vertex", "node", "nodeid"};
const UsualNames kLabelNames = {"labels", "~label", ":label"};

/// The column whose name comes first in `usual`, whatever its case, spaces and underscores.
Layout::Column find_usual(const Cells& names, UsualNames usual) {
  for (const std::string_view wanted : usual) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      std::string name = lower_case(names[i]);
      std::erase_if(name, [](char c) { return c == '_' || c == ' ' || c == '#' || c == '%'; });
      if (name == wanted) return i;
    }
  }
  return std::nullopt;
}

bool is_number(std::string_view cell) { return storage::all_digits(cell) || io::parse_real(cell); }
bool is_number_or_time(std::string_view cell) { return is_number(cell) || Timestamp::parse(cell); }

template <class Test>
bool nearly_all(std::span<const std::string_view> cells, const Test& test) {
  return !cells.empty() &&
         static_cast<std::size_t>(std::ranges::count_if(cells, test)) * 10 >= cells.size() * 9;
}

class LayoutFinder {
 public:
  LayoutFinder(std::string_view opening, const std::string& file, FileKind kind,
               const ImportOptions& options)
      : file_(file),
        options_(options),
        sample_(TextSample::take(opening, options.separator, kind == FileKind::vertices)) {
    layout_.kind = kind;
    layout_.separator = sample_.separator;
  }

  Layout find() && {
    drop_comments();
    drop_titles();
    if (sample_.rows.empty())
      fail(ErrorKind::bad_input, "there are no rows", "check that it is the right file");
    layout_.has_header = options_.header ? *options_.header : starts_with_header();
    take_names();
    is_edges() ? assign_edge_columns() : assign_vertex_columns();
    name_properties();
    layout_.marks_are_comments = nearly_all(sample_.column(0), is_number_or_time);
    for (std::size_t i = 0; i < std::min(kRowsShown, sample_.rows.size()); ++i)
      layout_.first_rows.push_back(sample_.rows[i].cells);
    return std::move(layout_);
  }

 private:
  bool is_edges() const { return layout_.kind == FileKind::edges; }

  [[noreturn]] void fail(ErrorKind kind, const std::string& what, std::string hint) const {
    throw Error(kind, fmt::format("{}: {}", file_, what), std::move(hint));
  }

  void note(const std::string& text) { layout_.notes.push_back(text); }

  bool has_usual_names(const Cells& cells) const {
    if (is_edges()) return find_usual(cells, kSourceNames) && find_usual(cells, kTargetNames);
    return find_usual(cells, kKeyNames) || find_usual(cells, kLabelNames);
  }

  /// Rows that may be comments say nothing of the layout, unless all are such or one is the header.
  void drop_comments() {
    auto& rows = sample_.rows;
    const auto plain = std::ranges::find(rows, false, &TextSample::Row::marked);
    if (plain == rows.end()) return;
    if (plain != rows.begin()) {
      auto& above = *std::prev(plain);
      above.marked = above.cells.size() != plain->cells.size() || !has_usual_names(above.cells);
      if (!above.marked) above.cells.front().erase(0, 1);
    }
    std::erase_if(rows, [](const TextSample::Row& row) { return row.marked; });
  }

  /// Titles are rows above a header with the usual names that have fewer cells than it.
  void drop_titles() {
    auto& rows = sample_.rows;
    const auto filled = [](const TextSample::Row& row) {
      return std::ranges::count_if(row.cells,
                                   [](const std::string& cell) { return !cell.empty(); });
    };
    std::ptrdiff_t fullest = 0;
    for (std::size_t i = 0; options_.header != false && i < std::min(rows.size(), kMaxTitleRows);
         ++i) {
      if (filled(rows[i]) > fullest && has_usual_names(rows[i].cells)) {
        if (i > 0) note(fmt::format("passed over {} above the header", storage::counted(i, "row")));
        rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(i));
        return;
      }
      fullest = std::max(fullest, filled(rows[i]));
    }
  }

  bool starts_with_header() const {
    const Cells& first = sample_.rows.front().cells;
    if (is_edges() && !options_.column_names.empty())
      return first == options_.column_names || has_usual_names(first);
    if (has_usual_names(first)) return true;
    const ImportOptions& o = options_;
    for (const std::string& flag : is_edges()
                                       ? Cells{o.source_column, o.target_column, o.type_column,
                                               o.edge_key_column, o.op_column, o.time_column}
                                       : Cells{o.vertex_key_column}) {
      const auto is_flag = [&](const std::string& cell) {
        return lower_case(cell) == lower_case(flag);
      };
      if (!flag.empty() && !storage::all_digits(flag) && std::ranges::any_of(first, is_flag))
        return true;
    }
    if (std::ranges::any_of(first, is_number_or_time)) return false;
    for (std::size_t i = 0; i < first.size(); ++i) {
      const auto cells = sample_.column(i);
      if (!first[i].empty() && nearly_all(std::span(cells).subspan(1), is_number_or_time))
        return true;
    }
    return false;
  }

  void take_names() {
    auto& rows = sample_.rows;
    Cells& names = layout_.names;
    names.resize(rows.front().cells.size());
    if (layout_.has_header) {
      for (std::size_t i = 0; i < names.size(); ++i) {
        names[i] =
            options_.raw ? rows.front().cells[i] : io::without_formula_guard(rows.front().cells[i]);
      }
      layout_.header_bytes = rows.front().end_offset;
      layout_.header_lines = rows.front().end_line;
      rows.erase(rows.begin());
    } else if (is_edges() && !options_.op_column.empty()) {
      // A removal may leave its last fields out.
      for (const auto& row : rows) names.resize(std::max(names.size(), row.cells.size()));
    }
    if (is_edges() && !options_.column_names.empty()) names = options_.column_names;
    if (names.size() > kMaxColumns)
      fail(ErrorKind::limit, "there are over 10,000 columns",
           "check the separator, or give --separator");
    if (is_edges() && names.size() < 2) {
      fail(ErrorKind::bad_input,
           fmt::format("the first row, {}, has one field, and an edge needs two",
                       in_quotes(layout_.has_header || rows.empty() ? names.front()
                                                                    : rows.front().cells.front())),
           "start a title with '# ' to make it a comment, or give --separator");
    }
    const bool all_text =
        !rows.empty() && std::ranges::none_of(rows.front().cells, is_number_or_time);
    if (!layout_.has_header && !options_.header && options_.column_names.empty() && all_text) {
      note("took the first row for data; if it is a header, add --header");
    }
  }

  std::string list_columns() const {
    if (!layout_.has_header && options_.column_names.empty()) {
      return fmt::format(
          "it has no header: give a number from 1 to {}, or name the columns with --columns",
          layout_.names.size());
    }
    std::string list;
    for (const std::string& name : layout_.names)
      list += (list.empty() ? "" : ", ") + in_quotes(name);
    return "its columns are " + list;
  }

  Layout::Column find_column(const std::string& wanted) const {
    const Cells& names = layout_.names;
    const auto number = storage::canonical_integer(wanted).value_or(0);
    if (number >= 1 && static_cast<std::size_t>(number) <= names.size()) return number - 1;
    auto found = std::ranges::find(names, wanted);
    if (found == names.end()) found = std::ranges::find(names, lower_case(wanted), lower_case);
    return found == names.end() ? std::nullopt : Layout::Column(found - names.begin());
  }

  Layout::Column claim(const std::string& wanted, std::string_view flag) {
    if (wanted.empty()) return std::nullopt;
    const auto column = find_column(wanted);
    if (!column)
      fail(ErrorKind::bad_input,
           fmt::format("there is no column {} for {}", in_quotes(wanted), flag), list_columns());
    if (!claimed_.insert(*column).second) {
      fail(ErrorKind::invalid_argument,
           fmt::format("{} names column {}, as another flag does", flag, *column + 1),
           "give each its own column");
    }
    return column;
  }

  void claim_usual(Layout::Column& column, UsualNames usual) {
    const auto found = find_usual(layout_.names, usual);
    if (!column && found && claimed_.insert(*found).second) column = found;
  }

  void claim_first_free(Layout::Column& column, std::string_view role) {
    for (std::size_t i = 0; !column && i < layout_.names.size(); ++i) {
      if (!claimed_.insert(i).second) continue;
      column = i;
      if (layout_.has_header)
        note(fmt::format("took the column {} for the {}", in_quotes(layout_.names[i]), role));
    }
    if (!column)
      fail(ErrorKind::bad_input, fmt::format("no column is left for the {}", role), list_columns());
  }

  void assign_edge_columns() {
    layout_.source = claim(options_.source_column, "--src");
    layout_.target = claim(options_.target_column, "--dst");
    layout_.type = claim(options_.type_column, "--type");
    layout_.edge_key = claim(options_.edge_key_column, "--edge-key");
    layout_.op = claim(options_.op_column, "--op");
    const auto time = layout_.time = claim(options_.time_column, "--time");
    claim_usual(layout_.source, kSourceNames);
    claim_usual(layout_.target, kTargetNames);
    claim_first_free(layout_.source, "source (--src)");
    claim_first_free(layout_.target, "target (--dst)");
    if (!time) return;
    const TimeFormat& format = layout_.time_format.emplace(sample_.column(*time), options_);
    if (format.was_guessed())
      note(fmt::format("read the times as {}; --time-unit overrides that", format.name()));
  }

  void assign_vertex_columns() {
    layout_.source = claim(options_.vertex_key_column, "--key");
    claim_usual(layout_.source, kKeyNames);
    claim_usual(layout_.type, kLabelNames);
    // Gephi's "Label" is a caption, and stays a property.
    if (!layout_.type && std::ranges::count(layout_.names, "label") > 0)
      claim_usual(layout_.type, {"label"});
    claim_first_free(layout_.source, "key (--key)");
  }

  std::string default_name(std::size_t column, const std::set<std::string>& taken) {
    const auto cells = sample_.column(column);
    if (is_edges() && !layout_.has_header && nearly_all(cells, is_number)) {
      const bool is_time = nearly_all(cells, looks_like_unix_time);
      if (!is_time && !taken.contains("weight")) return "weight";
      if (is_time && !taken.contains("time")) {
        if (!layout_.time) {
          note(
              fmt::format("column {0} looks like Unix times, and was kept as the property 'time'; "
                          "for a version a day, add --time {0} --every 1d",
                          column + 1));
        }
        return "time";
      }
    }
    return fmt::format("col{}", column + 1);
  }

  void name_properties() {
    std::set<std::string> taken;
    const bool has_weight = std::ranges::count(layout_.names, "weight") > 0;
    for (std::size_t i = 0; i < layout_.names.size(); ++i) {
      if (claimed_.contains(i)) continue;
      std::string& name = layout_.names[i];
      const std::string written = name;
      if (name.empty()) name = default_name(i, taken);
      if (is_edges() && !has_weight && lower_case(name) == "weight") name = "weight";
      while (name == storage::kLabelProperty || !taken.insert(name).second)
        name += fmt::format("_{}", i + 1);
      if (!storage::is_utf8(name))
        fail(ErrorKind::bad_input, "the column name " + in_quotes(name) + " is not UTF-8",
             "save the file as UTF-8");
      if (!written.empty() && written != name)
        note(fmt::format("the column {} is the property {}", in_quotes(written), in_quotes(name)));
      layout_.properties.push_back(i);
    }
  }

  const std::string& file_;
  const ImportOptions& options_;
  TextSample sample_;
  Layout layout_;
  std::set<std::size_t> claimed_;
};

}  // namespace

Layout find_layout(std::string_view opening, const std::string& file, FileKind kind,
                   const ImportOptions& options) {
  return LayoutFinder(opening, file, kind, options).find();
}

}  // namespace varve::importing
