#include "query/execute.h"

#include <fmt/format.h>

#include "engines/traveler/bisect.h"
#include "query/functions/characters.h"
#include "query/values/cells.h"
#include "storage/api/snapshot_state.h"
#include "storage/history/refs.h"
#include "storage/history/revisions.h"
#include "storage/util/require.h"
#include "storage/util/text.h"

namespace varve::query {
namespace {

/// The line of the query with a mark under the place.
std::string located(const char* message, std::string_view text, Place place) {
  constexpr std::size_t kAround = 60;
  const std::size_t start = text.substr(0, place.from).rfind('\n') + 1;
  const auto before = characters_of(text.substr(start, place.from - start));
  const auto after =
      characters_of(text.substr(place.from, text.find_first_of("\r\n", place.from) - place.from));
  std::string lead = storage::printable(
      fmt::to_string(fmt::join(std::span(before).last(std::min(kAround, before.size())), "")));
  const std::string rest = storage::printable(
      fmt::to_string(fmt::join(std::span(after).first(std::min(kAround, after.size())), "")));
  const std::size_t width =
      std::min({characters_of(text.substr(place.from, place.to - place.from)).size(), after.size(),
                kAround});
  return fmt::format("line {}, column {}: {}\n  {}{}\n  {}{}",
                     std::ranges::count(text.substr(0, start), '\n') + 1, before.size() + 1,
                     message, lead, rest, std::string(characters_of(lead).size(), ' '),
                     std::string(std::max<std::size_t>(width, 1), '^'));
}

template <class Work>
auto with_places(std::string_view text, const Work& work) try {
  return work();
} catch (const QueryError& error) {
  if (!error.place) throw;
  QueryError placed(error.code, located(error.what(), text, *error.place), error.hint(), {},
                    error.kind());
  placed.while_running = error.while_running;
  throw QueryError(placed);
}

void keep_row(std::vector<Cell> cells, std::span<const Datum> row, QueryResult& result,
              Holding& holding) {
  for (const Datum& value : row) {
    holding.add(value.bytes() * (sizeof(Cell) / sizeof(Datum) + 1));
    cells.push_back(to_cell(value));
  }
  result.rows.push_back(std::move(cells));
}

void hand_over(QueryResult& result, const QueryOptions& options) {
  if (options.on_columns) options.on_columns(result.columns);
  if (!options.on_row) return;
  for (const auto& row : std::exchange(result.rows, {})) options.on_row(row);
}

std::vector<storage::VersionNumber> versions_to_read(const storage::Store& store,
                                                     const QueryOptions& options) {
  storage::require_usage(
      int{!options.at.empty()} + int{!options.over.empty()} + int{!options.write.branch.empty()} <=
          1,
      "--at, --over and --branch exclude each other", "keep one of them");
  if (!options.over.empty()) return storage::resolve_range(store, options.over);
  const std::string& revision = options.at.empty() ? options.write.branch : options.at;
  return {revision.empty() ? storage::head_version(store)
                           : storage::resolve_revision(store, revision).number};
}

QueryResult read(const Session& session, const Query& query, std::string_view text,
                 const QueryOptions& options) {
  Guard guard(options);
  const auto store = session.folder->current();
  auto versions = versions_to_read(*store, options);
  Graph graph(session.pool.lease(store, store->version(versions.empty() ? 0 : versions.front())));
  Statement statement(query, text, options.parameters, graph, session.pool, session.procedures);
  QueryResult result{statement.columns(), {}, {}, statement.notes()};
  const bool is_dated = !options.over.empty() && !query.explain;
  if (is_dated) result.columns.insert(result.columns.begin(), {"version", "time"});
  if (query.explain) versions.resize(1);
  if (options.on_columns) options.on_columns(result.columns);
  Holding holding(guard);
  for (const storage::VersionNumber number : versions) {
    if (number != graph.open().version().number) graph.move_to(store->version(number));
    const Version& version = graph.open().version().version;
    const auto lead =
        is_dated ? std::vector<Cell>{version.id.to_string(), version.time} : std::vector<Cell>();
    statement.run(guard, [&](std::span<const Datum> row) {
      keep_row(lead, row, result, holding);
      if (!options.on_row) return;
      options.on_row(result.rows.back());
      result.rows.clear();
      holding.release();
    });
  }
  return result;
}

QueryResult run_inside(const Session& session, Transaction& transaction, const Query& query,
                       std::string_view text, const QueryOptions& options) {
  storage::require_usage(
      options.at.empty() && options.over.empty(),
      "a query that writes, or is in a transaction, reads the head of its branch",
      "leave out --at and --over; read the past with AS OF, or name another branch with --branch");
  Guard guard(options);
  auto& state = detail::TransactionState::of(transaction);
  // A statement that fails leaves no graph behind, and so none of its edits.
  auto graph = std::static_pointer_cast<Graph>(std::exchange(state.query_state, nullptr));
  if (!graph) {
    const auto& base = detail::SnapshotState::of(state.base);
    graph = std::make_shared<Graph>(session.pool.lease(base.store(), base.record()));
    graph->load(state);
  }
  Statement statement(query, text, options.parameters, *graph, session.pool, session.procedures);
  QueryResult result{statement.columns(), {}, {}, statement.notes()};
  Holding holding(guard);
  statement.run(guard, [&](std::span<const Datum> row) { keep_row({}, row, result, holding); });
  graph->store(state);
  state.query_state = graph;
  return result;
}

QueryResult write(const Session& session, const Query& query, std::string_view text,
                  const QueryOptions& options) {
  constexpr int kMostTries = 100;
  constexpr std::size_t kLongestMessage = 4000;
  const WriteOptions& how = options.write;
  const auto characters = characters_of(storage::trimmed(text).substr(0, 5 * kLongestMessage));
  const std::string message =
      !how.message.empty()
          ? how.message
          : fmt::to_string(fmt::join(
                std::span(characters).first(std::min(characters.size(), kLongestMessage)), ""));
  for (int tries = 1;; ++tries) {
    Transaction transaction = detail::TransactionState::begin(session.folder, how.branch);
    QueryResult result = run_inside(session, transaction, query, text, options);
    auto& state = detail::TransactionState::of(transaction);
    if (!state.has_changes()) return result;
    const std::string branch = state.branch;
    const VersionId base = state.base.version().id;
    try {
      result.committed = std::move(transaction).commit(message, {how.author, how.time}).version();
      return result;
    } catch (const Error& error) {
      const auto is_overtaken = [&] {
        return storage::resolve_revision(*session.folder->current(), branch).version.id != base;
      };
      if (error.kind() != ErrorKind::conflict || tries == kMostTries || !is_overtaken()) throw;
    }
  }
}

/// One row's values by column; or else how often each row comes.
Answer answer_of(const QueryResult& result) {
  std::map<Key, Value> answer;
  for (const auto& row : result.rows) {
    for (std::size_t i = 0; result.rows.size() == 1 && i < row.size(); ++i)
      answer[result.columns[i]] =
          std::holds_alternative<Value>(row[i].data) ? row[i].value() : Value(row[i].to_string());
    if (result.rows.size() == 1) break;
    Value& count = answer[Cell(row).to_string()];
    count = count.is_absent() ? 1 : count.integer() + 1;
  }
  return {answer.begin(), answer.end()};
}

}  // namespace

QueryResult execute(const Session& session, std::string_view text, const QueryOptions& options) {
  return with_places(text, [&] {
    const Query query = parse(text);
    if (!writes(query) || query.explain) return read(session, query, text, options);
    QueryResult result = write(session, query, text, options);
    hand_over(result, options);
    return result;
  });
}

QueryResult execute(const Session& session, Transaction& transaction, std::string_view text,
                    const QueryOptions& options) {
  QueryResult result = with_places(
      text, [&] { return run_inside(session, transaction, parse(text), text, options); });
  hand_over(result, options);
  return result;
}

std::uint64_t bisect(const Session& session, std::string_view text, const QueryOptions& options,
                     bool scan, const BisectCallback& on_change) {
  return with_places(text, [&] {
    const Query query = parse(text);
    storage::require_usage(!writes(query) && storage::is_range(options.over),
                           "bisect takes a range, and a query that only reads",
                           "write it as in: bisect ::HEAD -- query 'MATCH (n) RETURN count(n)'");
    Guard guard(options);
    const auto store = session.folder->current();
    const auto versions = versions_to_read(*store, options);
    Graph graph(session.pool.lease(store, store->version(versions.empty() ? 0 : versions.front())));
    Statement statement(query, text, options.parameters, graph, session.pool, session.procedures);
    std::uint64_t runs = 0;
    engines::bisect_answers(versions.size(), 0, scan, on_change, [&](std::size_t position) {
      ++runs;
      graph.move_to(store->version(versions[position]));
      QueryResult result{statement.columns(), {}};
      Holding holding(guard);
      statement.run(guard, [&](std::span<const Datum> row) { keep_row({}, row, result, holding); });
      return std::pair(graph.open().version().version, answer_of(result));
    });
    return runs;
  });
}

}  // namespace varve::query
