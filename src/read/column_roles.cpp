#include "src/read/column_roles.h"

#include <set>

#include <fmt/format.h>

#include "src/read/column_names.h"
#include "src/read/row_words.h"
#include "storage/model/validation.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

using storage::in_quotes;
using storage::lower_case;

class RoleFinder {
 public:
  RoleFinder(Layout& layout, const TextSample& sample, const std::string& file, const FileJob& job,
             const ImportOptions& options)
      : layout_(layout),
        sample_(sample),
        file_(file),
        job_(job),
        options_(options),
        written_(layout.names),
        has_names_(layout.has_header || !job.column_names.empty()) {}

  void run() {
    const bool has_marks = !is_json() && !layout_.is_frame;
    layout_.declared.resize(written_.size());
    for (std::size_t i = 0; i < written_.size(); ++i) {
      const MarkedName& marked = marks_.emplace_back(has_marks ? written_[i] : "");
      if (has_marks) layout_.names[i] = marked.name;
      layout_.declared[i] = marked.type;
    }
    if (job_.may_be_vertices && options_.source_column.empty() && options_.target_column.empty())
      judge_kind();
    while (find_marked(Role::ignored)) claimed_.insert(*find_marked(Role::ignored));
    is_edges() ? assign_edge_columns() : assign_vertex_columns();
    name_properties();
  }

 private:
  using Role = MarkedName::Role;

  bool is_edges() const { return layout_.kind == FileKind::edges; }
  bool is_json() const { return layout_.format == ImportFormat::jsonl; }
  void note(const std::string& text) { layout_.notes.push_back(text); }

  [[noreturn]] void fail(const std::string& what, std::string hint,
                         ErrorKind kind = ErrorKind::bad_input) const {
    throw Error(kind, fmt::format("{}: {}", file_, what), std::move(hint));
  }

  Layout::Column find_marked(Role role) const {
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      if (marks_[i].role == role && !claimed_.contains(i)) return i;
    }
    return std::nullopt;
  }

  Layout::Column find_named(const std::string& wanted) const {
    auto found = std::ranges::find(written_, wanted);
    if (found != written_.end()) return found - written_.begin();
    const auto near = std::ranges::find(layout_.names, lower_case(wanted), lower_case);
    return near == layout_.names.end() ? std::nullopt
                                       : Layout::Column(near - layout_.names.begin());
  }

  bool holds_numbers(std::size_t column) const {
    return nearly_all(sample_.column(column), is_number);
  }

  std::string quoted_example(std::size_t column) const {
    const auto cells = sample_.column(column);
    return in_quotes(cells.empty() ? "" : cells.front());
  }

  /// Refuses what would only be taken for edges because it has two columns.
  void judge_kind() {
    if (find_marked(Role::start) ||
        (find_usual(written_, Usual::source) && find_usual(written_, Usual::target)))
      return;
    const auto key = find_usual(written_, Usual::vertex_key);
    if (find_marked(Role::id) ||
        (key && (is_json() || find_named("label") || find_named("labels")))) {
      layout_.kind = FileKind::vertices;
      return note("read it as vertices, by its header");
    }
    if (key == 0) {
      fail(fmt::format("its first column is {}, as in a table of vertices", in_quotes(written_[0])),
           "write --vertices before the file; or for edges, name their ends with --src and --dst");
    }
    if (has_names_ || written_.size() < 3 || !options_.op_column.empty()) return;
    const auto first = sample_.column(0);
    const auto is_op = [](std::string_view cell) { return parse_op(cell) && !is_number(cell); };
    if (first.size() >= 10 && std::ranges::all_of(first, is_op))
      fail("column 1 holds operations, such as " + in_quotes(first[0]),
           "add --op 1; or if those are keys, --src 1");
    if (written_.size() >= 6 && holds_numbers(0) != holds_numbers(1)) {
      fail(fmt::format("it has {} columns and no header, and the first two, {} and {}, do not look "
                       "like an edge's ends",
                       written_.size(), quoted_example(0), quoted_example(1)),
           "give the ends by number with --src and --dst, and name the columns with --columns; or "
           "for a table of vertices, write --vertices before the file");
    }
  }

  std::string list_columns() const {
    if (!has_names_)
      return fmt::format(
          "it has no header: give a number from 1 to {}, or name the columns with --columns",
          written_.size());
    std::vector<std::string> quoted;
    std::ranges::transform(written_, std::back_inserter(quoted), in_quotes);
    return fmt::format("its columns are {}", fmt::join(quoted, ", "));
  }

  Layout::Column claim(const std::string& wanted, std::string_view flag) {
    if (wanted.empty()) return std::nullopt;
    const auto number = static_cast<std::size_t>(storage::canonical_integer(wanted).value_or(0));
    const auto column =
        number >= 1 && number <= written_.size() ? Layout::Column(number - 1) : find_named(wanted);
    if (!column)
      fail(fmt::format("there is no column {} for {}", in_quotes(wanted), flag), list_columns());
    if (!claimed_.insert(*column).second)
      fail(fmt::format("{} names column {}, as another flag does", flag, *column + 1),
           "give each its own column", ErrorKind::invalid_argument);
    return column;
  }

  void claim_if_free(Layout::Column& column, Layout::Column found) {
    if (!column && found && claimed_.insert(*found).second) column = found;
  }

  void claim_first_free(Layout::Column& column, std::string_view role) {
    for (std::size_t i = 0; !column && !is_json() && i < written_.size(); ++i) {
      // A header that starts with a blank name is a data frame's, with its row numbers.
      if (layout_.has_header && written_[i].empty() && is_edges()) continue;
      claim_if_free(column, i);
      if (column && layout_.has_header)
        note(fmt::format("took the column {} for the {}", in_quotes(written_[i]), role));
    }
    if (!column) fail(fmt::format("no column is known for the {}", role), list_columns());
  }

  std::string prefix_of(std::size_t column) const {
    return marks_[column].id_space.empty() ? "" : marks_[column].id_space + ":";
  }

  void assign_edge_columns() {
    layout_.source = claim(options_.source_column, "--src");
    layout_.target = claim(options_.target_column, "--dst");
    layout_.type = claim(options_.type_column, "--type");
    layout_.edge_key = claim(options_.edge_key_column, "--edge-key");
    layout_.op = claim(options_.op_column, "--op");
    layout_.time = claim(options_.time_column, "--time");
    claim_if_free(layout_.source, find_marked(Role::start));
    claim_if_free(layout_.target, find_marked(Role::end));
    claim_if_free(layout_.type, find_marked(Role::type));
    claim_if_free(layout_.type, find_marked(Role::labels));
    claim_if_free(layout_.edge_key, find_marked(Role::id));
    claim_if_free(layout_.source, find_usual(written_, Usual::source));
    claim_if_free(layout_.target, find_usual(written_, Usual::target));
    claim_first_free(layout_.source, "source (--src)");
    claim_first_free(layout_.target, "target (--dst)");
    note_rival_ends();
    layout_.source_prefix = prefix_of(*layout_.source);
    layout_.target_prefix = prefix_of(*layout_.target);
    for (const std::size_t end : {*layout_.source, *layout_.target}) {
      if (written_[end].ends_with(".id") && options_.source_column.empty())
        layout_.id_kinds.push_back(written_[end].substr(0, written_[end].size() - 3));
    }
    assign_type_column();
    if (!layout_.time) return;
    const TimeFormat& format = layout_.time_format.emplace(sample_.column(*layout_.time), options_);
    if (format.guessed_flag() != nullptr)
      note(fmt::format("read the times as {}; {} overrides that", format.name(),
                       format.guessed_flag()));
  }

  void note_rival_ends() {
    for (std::size_t i = 0; i < written_.size(); ++i) {
      const std::span name(&written_[i], 1);
      const bool is_rival = (options_.source_column.empty() && find_usual(name, Usual::source)) ||
                            (options_.target_column.empty() && find_usual(name, Usual::target));
      if (!is_rival || claimed_.contains(i)) continue;
      return note(
          fmt::format("took the edges to run from {} to {}, and {} for a property; --src and --dst "
                      "override that",
                      in_quotes(written_[*layout_.source]), in_quotes(written_[*layout_.target]),
                      in_quotes(written_[i])));
    }
  }

  void assign_type_column() {
    const auto type = find_named("type");
    const auto cells = type ? sample_.column(*type) : std::vector<std::string_view>();
    // Gephi says "Source". In our own exports, DIRECTED is a type like any other.
    const bool is_ours = written_[*layout_.source] == "src";
    const auto is_direction = [](std::string_view cell) {
      return parse_direction(cell).has_value();
    };
    if (!is_ours && !cells.empty() && std::ranges::all_of(cells, is_direction)) {
      claim_if_free(layout_.direction, type);
      if (layout_.direction)
        note(fmt::format("took the column {} for directions; for edge types, add --type {}",
                         in_quotes(written_[*type]), *type + 1));
    } else if (is_json() && is_ours) {
      if (type && written_[*type] == "type") claim_if_free(layout_.type, type);
      if (const auto key = find_named("key"); key && written_[*key] == "key")
        claim_if_free(layout_.edge_key, key);
    } else if (type && !layout_.type && !claimed_.contains(*type)) {
      note(fmt::format("the column {} is a property; for edge types, add --type {}",
                       in_quotes(written_[*type]), *type + 1));
    }
  }

  void assign_vertex_columns() {
    layout_.source = claim(options_.vertex_key_column, "--key");
    claim_if_free(layout_.source, find_marked(Role::id));
    claim_if_free(layout_.source, find_usual(written_, Usual::vertex_key));
    claim_if_free(layout_.type, find_marked(Role::labels));
    claim_if_free(layout_.type, find_usual(written_, Usual::labels));
    // Gephi's "Label" is a caption, and stays a property.
    if (std::ranges::count(written_, "label") > 0 && !is_json())
      claim_if_free(layout_.type, find_named("label"));
    claim_first_free(layout_.source, "key (--key)");
    layout_.source_prefix = prefix_of(*layout_.source);
    // An id that has a name of its own, or that is only a part of the key, stays as a property.
    std::string& name = layout_.names[*layout_.source];
    if (name.empty() && !layout_.source_prefix.empty()) name = "id";
    if (marks_[*layout_.source].role == Role::id && !name.empty()) claimed_.erase(*layout_.source);
  }

  std::string default_name(std::size_t column, const std::set<std::string>& taken) {
    if (is_edges() && !layout_.has_header && holds_numbers(column)) {
      const bool is_time = nearly_all(sample_.column(column), looks_like_unix_time);
      if (!is_time && std::ranges::count(layout_.names, "weight") == 0) return "weight";
      if (is_time && !taken.contains("time")) {
        if (!layout_.time)
          note(
              fmt::format("column {0} looks like Unix times, and was kept as the property 'time'; "
                          "for a version a day, add --time {0} --every 1d",
                          column + 1));
        return "time";
      }
    }
    return fmt::format("col{}", column + 1);
  }

  void name_properties() {
    std::set<std::string> taken;
    const bool has_weight = std::ranges::count(layout_.names, "weight") > 0;
    for (std::size_t i = 0; i < written_.size() && !is_json(); ++i) {
      if (claimed_.contains(i)) continue;
      std::string& name = layout_.names[i];
      const std::string given = name;
      if (name.empty()) name = default_name(i, taken);
      if (is_edges() && !has_weight && lower_case(name) == "weight") name = "weight";
      while (name == storage::kLabelProperty || !taken.insert(name).second)
        name += fmt::format("_{}", i + 1);
      if (!storage::is_utf8(name))
        fail("the column name " + in_quotes(name) + " is not UTF-8",
             "name the file's encoding with --encoding");
      if (!given.empty() && given != name)
        note(fmt::format("the column {} is the property {}", in_quotes(given), in_quotes(name)));
      for (const std::string& spelling : {std::to_string(i + 1), given, name}) {
        if (options_.types.contains(spelling))
          layout_.declared[i] = io::DeclaredType::named(options_.types.at(spelling));
      }
      layout_.properties.push_back(i);
    }
  }

  Layout& layout_;
  const TextSample& sample_;
  const std::string& file_;
  const FileJob& job_;
  const ImportOptions& options_;
  const std::vector<std::string> written_;
  bool has_names_;
  std::vector<MarkedName> marks_;
  std::set<std::size_t> claimed_;
};

}  // namespace

void assign_roles(Layout& layout, const TextSample& sample, const std::string& file,
                  const FileJob& job, const ImportOptions& options) {
  RoleFinder(layout, sample, file, job, options).run();
  for (std::size_t i = 0; i < std::min<std::size_t>(3, sample.rows.size()); ++i)
    layout.first_rows.push_back(sample.rows[i].cells);
}

}  // namespace varve::importing
