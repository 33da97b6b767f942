#include "src/io/change_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "src/io/cell_types.h"
#include "storage/util/text.h"
#include "varve/merge.h"

namespace varve::io {
namespace {

/// One row's cells. Each error gives the row's place.
class NamedCells {
 public:
  NamedCells(const RowFile& file, const Properties& cells, std::uint64_t line)
      : file_(file), cells_(cells), line_(line) {}

  Error bad(const std::string& what, std::string hint) const {
    return {ErrorKind::bad_input, fmt::format("{}: {}", file_.place(line_), what), std::move(hint)};
  }

  /// A slip in a name would otherwise read as an absent value.
  void allow_only(const std::vector<std::string>& names) const {
    for (const auto& cell : cells_) {
      if (std::ranges::count(names, cell.first) > 0) continue;
      throw bad("unknown column " + storage::in_quotes(cell.first),
                storage::suggest(cell.first, names,
                                 fmt::format("the columns are {}", fmt::join(names, ", "))));
    }
  }

  Value value(std::string_view name) const {
    const auto cell = cells_.find(name);
    return cell != cells_.end() ? cell->second : Value();
  }

  std::string text(std::string_view name) const {
    const Value cell = value(name);
    if (cell.is_absent() || cell.type() == Value::Type::text || cell.type() == Value::Type::integer)
      return cell.to_string();
    throw bad(fmt::format("{} cannot be {}", name, storage::in_quotes(cell.to_string())),
              "give text, or a whole number");
  }

  /// The position of the cell's word.
  std::size_t word(std::string_view name, std::span<const char* const> words) const {
    const auto found = std::ranges::find(words, storage::lower_case(text(name)));
    if (found != words.end()) return static_cast<std::size_t>(found - words.begin());
    throw bad(
        fmt::format("{} cannot be {}", name, storage::in_quotes(text(name))),
        fmt::format("write one of {}", fmt::join(words.subspan(*words.front() == '\0'), ", ")));
  }

  /// Fills in what a Change and a Conflict both have.
  template <class Row>
  Row element() const {
    if (text("src").empty())
      throw bad("src is missing", "give the vertex's key, or the edge's source");
    Row row{.source = text("src"),
            .type = text("type"),
            .key = text("key"),
            .property = text("property")};
    if (!text("dst").empty()) row.target = text("dst");
    if (!text("kind").empty() &&
        word("kind", std::array{"vertex", "edge"}) != row.target.has_value())
      throw bad("kind and dst disagree", "an edge has a dst, and a vertex has none");
    return row;
  }

 private:
  const RowFile& file_;
  const Properties& cells_;
  std::uint64_t line_;
};

/// A cell of delimited text has the type that an import would give it.
Value typed_cell(const NamedCells& cells) {
  const std::string text = cells.text("value");
  if (text.empty()) return cells.value("value");
  std::string with_point = text;
  std::ranges::replace(with_point, ',', '.');
  if (text.starts_with('[') || (with_point != text && parse_real(with_point))) {
    throw cells.bad(fmt::format("the type of the value {} is unclear", storage::in_quotes(text)),
                    "write a number with a point; for a list or such text, use --format jsonl");
  }
  ColumnType type;
  type.observe(text);
  return type.convert(text);
}

/// Without `take`, a value that looks like a slip is refused.
void check_bare_value(const NamedCells& cells, const Conflict& conflict) {
  if (conflict.value.type() != Value::Type::text) return;
  const std::string word = storage::lower_case(conflict.value.text());
  const bool among_numbers =
      parse_real(conflict.ours.to_string()) && parse_real(conflict.theirs.to_string());
  if (word != "ours" && word != "theirs" && !among_numbers) return;
  throw cells.bad(fmt::format("the value {} would be stored as text",
                              storage::in_quotes(conflict.value.text())),
                  "write ours or theirs under 'take'; if you mean that text, write value there");
}

}  // namespace

void read_changes(const RowFile& file,
                  storage::FunctionRef<void(const Change&, std::uint64_t)> visit) {
  if (!file.is_json()) {
    throw Error(ErrorKind::bad_input, file.name() + " is not JSON Lines",
                "make it with 'varve diff A B --format jsonl', which keeps the types of values");
  }
  const std::vector<std::string> columns(kChangeColumns.begin(), kChangeColumns.end());
  file.for_each_row([&](const Properties& row, std::uint64_t line) {
    const NamedCells cells(file, row, line);
    cells.allow_only(columns);
    auto change = cells.element<Change>();
    change.action = static_cast<Change::Action>(cells.word("change", kActionWords));
    change.old_value = cells.value("old");
    change.new_value = cells.value("new");
    visit(change, line);
  });
}

}  // namespace varve::io

std::vector<varve::Conflict> varve::read_conflicts(const std::filesystem::path& file) {
  const io::RowFile rows(file);
  std::vector<std::string> columns(io::kConflictColumns.begin(), io::kConflictColumns.end());
  columns.insert(columns.end(), {"note", "notes", "comment"});
  std::vector<Conflict> conflicts;
  rows.for_each_row([&](const Properties& row, std::uint64_t line) {
    const io::NamedCells cells(rows, row, line);
    cells.allow_only(columns);
    Conflict& conflict = conflicts.emplace_back(cells.element<Conflict>());
    if (!cells.text("conflict").empty())
      conflict.kind = static_cast<Conflict::Kind>(cells.word("conflict", io::kConflictWords));
    conflict.take = static_cast<Conflict::Take>(cells.word("take", io::kTakeWords));
    conflict.ours = cells.value("ours");
    conflict.theirs = cells.value("theirs");
    if (rows.is_json()) conflict.value = cells.value("value");
    // Some programs quote every cell, the blank ones too.
    else if (!cells.text("value").empty() || conflict.take == Conflict::Take::value)
      conflict.value = io::typed_cell(cells);
    if (conflict.take == Conflict::Take::undecided && !conflict.value.is_absent()) {
      io::check_bare_value(cells, conflict);
      conflict.take = Conflict::Take::value;
    }
  });
  if (conflicts.empty())
    throw Error(ErrorKind::bad_input, rows.name() + " lists no conflict",
                "save the list again, and not to the file that --resolve reads");
  return conflicts;
}
