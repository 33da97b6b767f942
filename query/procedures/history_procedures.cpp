#include "query/procedures/procedures.h"
#include "storage/api/snapshot_state.h"
#include "storage/history/ancestry.h"
#include "storage/history/revisions.h"
#include "storage/index/element_history.h"
#include "varve/diff.h"

namespace varve::query {
namespace {

using Columns = std::vector<Procedure::Column>;

const std::string& revision_in(const Datum& argument) {
  if (!argument.is<std::string>()) wrong_type("a revision", argument, "a string");
  return argument.as<std::string>();
}

Datum text_or_null(const std::string& text) { return text.empty() ? Datum() : Datum(text); }

Columns change_columns(Columns first, const Columns& last = {}) {
  for (const char* name : {"change", "kind", "src", "dst", "type", "key", "property", "old", "new"})
    first.push_back({name});
  first.insert(first.end(), last.begin(), last.end());
  return first;
}

std::vector<Datum> change_row(std::vector<Datum> first, const Change& change) {
  constexpr std::array kActions = {"add", "remove", "change"};
  first.insert(first.end(),
               {std::string(kActions.at(static_cast<std::size_t>(change.action))),
                std::string(change.target ? "edge" : "vertex"), to_datum(Value(change.source)),
                change.target ? to_datum(Value(*change.target)) : Datum(),
                text_or_null(change.type), text_or_null(change.key), text_or_null(change.property),
                to_datum(change.old_value), to_datum(change.new_value)});
  return first;
}

void list_log(const Graph& graph, Guard& /*guard*/, Arguments arguments, Procedure::Yield yield) {
  const storage::Store& store = *graph.open().store();
  if (arguments.empty() && graph.open().version().number == 0) return;
  auto numbers = arguments.empty() ? std::vector{graph.open().version().number}
                                   : storage::resolve_range(store, revision_in(arguments[0]));
  const bool is_range = !arguments.empty() && storage::is_range(revision_in(arguments[0]));
  for (const Version& version : is_range ? storage::newest_first(store, numbers, SIZE_MAX)
                                         : storage::with_ancestors(store, numbers, SIZE_MAX)) {
    std::vector<Datum> parents;
    parents.reserve(version.parents.size());
    for (const VersionId& parent : version.parents) parents.emplace_back(parent.to_string());
    if (!yield({version.id.to_string(), make_list(std::move(parents)), version.time,
                static_cast<std::int64_t>(version.vertex_count),
                static_cast<std::int64_t>(version.edge_count), version.message, version.author}))
      return;
  }
}

void list_diff(const Graph& graph, Guard& /*guard*/, Arguments arguments, Procedure::Yield yield) {
  const auto& store = graph.open().store();
  const auto side = [&](std::size_t i) {
    return detail::SnapshotState::open(
        store, i < arguments.size() ? storage::resolve_revision(*store, revision_in(arguments[i]))
                                    : graph.open().version());
  };
  for (const Change& change : diff(side(0), side(1))) {
    if (!yield(change_row({}, change))) return;
  }
}

void list_history(const Graph& graph, Guard& /*guard*/, Arguments arguments,
                  Procedure::Yield yield) {
  if (graph.open().version().number == 0 || std::ranges::any_of(arguments, &Datum::is_null)) return;
  const HistoryOptions options{
      graph.open().version().version.id.to_string(),
      arguments.size() > 1 ? std::optional(key_in(arguments[1])) : std::nullopt};
  storage::read_history(*graph.open().store(), key_in(arguments[0]), options,
                        [&](const Version& version, const Change& change) {
                          auto row = change_row({version.id.to_string(), version.time}, change);
                          row.insert(row.end(), {version.author, version.message});
                          yield(row);
                        });
}

}  // namespace

Key key_in(const Datum& argument) {
  const auto key = as_key(argument.is<Node>() ? property_of(argument, "_key") : argument);
  if (!key) wrong_type("this procedure", argument, "a node or its key");
  return *key;
}

std::vector<Procedure> history_procedures() {
  return {
      {"varve.log",
       {{"range", Type::text}},
       0,
       {{"version"}, {"parents"}, {"time"}, {"vertices"}, {"edges"}, {"message"}, {"author"}},
       list_log},
      {"varve.diff", {{"from", Type::text}, {"to", Type::text}}, 1, change_columns({}), list_diff},
      {"varve.history",
       {{"key"}, {"dst"}},
       1,
       change_columns({{"version"}, {"time"}}, {{"author"}, {"message"}}),
       list_history}};
}

}  // namespace varve::query
