#include "tools/cli/change_rows.h"

#include <array>

namespace varve::cli {
namespace {

Value text_or_absent(const std::string& text) { return text.empty() ? Value() : Value(text); }

}  // namespace

void print_changes(Context& context, const Diff& changes) {
  constexpr std::array kActions = {"add", "remove", "change"};
  const auto table = context.table(
      {"change", "kind", "src", "dst", "type", "key", "property", "old", "new"}, true);
  for (const Change& change : changes) {
    table->add({kActions.at(static_cast<std::size_t>(change.action)),
                change.target ? "edge" : "vertex", Value(change.source),
                change.target ? Value(*change.target) : Value(), text_or_absent(change.type),
                text_or_absent(change.key), text_or_absent(change.property), change.old_value,
                change.new_value});
  }
  table->finish();
}

}  // namespace varve::cli
