#include "query/statement.h"

#include "query/operators/operator.h"
#include "query/operators/row_set.h"
#include "storage/history/revisions.h"

namespace varve::query {

std::span<const Procedure> usual_procedures() {
  static const auto kAll = [] {
    std::vector<Procedure> all = history_procedures();
    std::ranges::move(algorithm_procedures(), std::back_inserter(all));
    return all;
  }();
  return kAll;
}

Statement::Statement(const Query& query, std::string_view text, const Cell::Map& parameters,
                     Graph& graph, GraphPool& pool, std::span<const Procedure> procedures)
    : bound_(query::bind(query, text, parameters, graph, procedures)),
      graphs_{&graph},
      columns_(bound_.columns) {
  const auto& store = graph.open().store();
  for (const std::string& revision : bound_.revisions)
    graphs_.push_back(other_graphs_
                          .emplace_back(std::make_unique<Graph>(
                              pool.lease(store, storage::resolve_revision(*store, revision))))
                          .get());
  planned_ = make_plan(bound_, {graphs_.data(), graphs_.size()});
  if (!query.explain) return;
  explanation_ = explain(planned_, text);
  columns_ = {"plan"};
}

void Statement::run(Guard& guard, storage::FunctionRef<void(std::span<const Datum>)> on_row) try {
  for (const std::string& line : explanation_) on_row(std::array{Datum(line)});
  Holding holding(guard);
  RowSet seen;
  std::vector<Datum> row;
  for (std::size_t part = 0; explanation_.empty() && part < planned_.parts.size(); ++part) {
    guard.check_time();
    Frame frame(bound_, planned_, graphs_, guard);
    Chain(planned_.parts[part].steps, frame)
        .run_whole(planned_.parts[part], frame, [&](std::size_t) {
          row.clear();
          for (const Register reg : bound_.parts[part].back().outputs) row.push_back(frame[reg]);
          if (!row.empty() && (!bound_.distinct || seen.insert(row, holding).second)) on_row(row);
          return true;
        });
  }
} catch (QueryError& error) {
  error.while_running = true;
  throw;
}

}  // namespace varve::query
