#pragma once

#include <memory>

#include "query/graph/open_graph.h"
#include "query/parser/ast.h"
#include "query/planner/plan.h"
#include "query/procedures/procedures.h"

namespace varve::query {

std::span<const Procedure> usual_procedures();

/// A query that is bound and planned. It can run again after its graph has moved.
class Statement {
 public:
  /// All must outlive it. The graphs of AS OF come from the pool.
  Statement(const Query& query, std::string_view text, const Cell::Map& parameters, Graph& graph,
            GraphPool& pool, std::span<const Procedure> procedures);

  const std::vector<std::string>& columns() const { return columns_; }
  const std::vector<std::string>& notes() const { return bound_.notes; }
  void run(Guard& guard, storage::FunctionRef<void(std::span<const Datum>)> on_row);

 private:
  BoundQuery bound_;
  std::vector<std::unique_ptr<Graph>> other_graphs_;
  std::vector<Graph*> graphs_;
  PlannedQuery planned_;
  std::vector<std::string> columns_;
  std::vector<std::string> explanation_;
};

}  // namespace varve::query
