#pragma once

#include <map>

#include "query/binder/bound.h"
#include "query/procedures/procedures.h"

namespace varve::query {

class Binder {
 public:
  Binder(std::string_view text, const Cell::Map& parameters, const Graph& graph,
         std::span<const Procedure> procedures)
      : text_(text), parameters_(parameters), graph_(graph), procedures_(procedures) {}
  BoundQuery bind(const Query& query) &&;

 private:
  struct Variable {
    Register reg;
    Type type = Type::any;
    Type item_type = Type::any;
    bool is_sure = false;  ///< It is never null.
  };
  using Scope = std::map<std::string, Variable>;

  /// While the rest of a projection is bound over its groups or its distinct rows.
  struct Projecting {
    BoundClause& clause;
    Scope before;
    std::vector<std::pair<const Expr*, Variable>> known = {};
    bool aggregates = false;
    bool in_items = true;
  };

  struct PatternScope {
    BoundPattern& pattern;
    Clause::Kind kind;
    bool optional = false;
    std::map<std::pair<std::string, std::size_t>, std::size_t> nodes =
        {};  ///< By variable and graph.
    std::set<std::string> rels = {};
    std::vector<std::pair<const NodePattern*, BoundExpr>> property_tests = {};
  };

  // clauses.cpp
  std::vector<BoundClause> bind_clauses(const std::vector<Clause>& clauses, bool is_whole);
  BoundClause bind_clause(const Clause& clause, bool is_alone);
  void bind_merge(const Clause& clause, BoundClause& bound);
  void bind_delete(const Clause& clause, BoundClause& bound);
  void bind_call(const Clause& clause, BoundClause& bound, bool is_alone);
  std::vector<BoundSet> bind_sets(const std::vector<SetItem>& items);
  Register new_register();
  Variable declare(const std::string& name, Type type, Place place);
  std::vector<Register> live() const;
  void count_steps(std::size_t more, Place place);

  // projections.cpp
  void bind_projection(const Clause& clause, BoundClause& bound);
  std::vector<NamedExpr> items_of(const Clause& clause) const;
  void bind_after_items(const Clause& clause, BoundClause& bound);
  BoundExpr bind_row_count(const Expr& expr);
  BoundExpr bind_aggregate(const Expr& expr);
  std::optional<Variable> find_projected(const Expr& expr) const;
  bool same(const Expr& a, const Expr& b) const;

  // patterns.cpp
  void bind_pattern(const std::vector<PathPattern>& paths, PatternScope scope);
  void bind_path(const PathPattern& path, PatternScope& scope);
  std::size_t bind_node(const NodePattern& node, std::size_t graph, bool is_alone,
                        PatternScope& scope);
  void bind_rel(const RelPattern& rel, BoundRel bound, PatternScope& scope);
  void add_conditions(BoundExpr condition, BoundPattern& pattern) const;
  std::size_t graph_of(const Expr& revision);

  // expressions.cpp
  BoundExpr bind_expr(const Expr& expr);
  BoundExpr bind_condition(const Expr& expr);
  BoundExpr bind_variable(const Expr& expr);
  BoundExpr bind_operation(const Expr& expr);
  BoundExpr bind_function(const Expr& expr);
  BoundExpr bind_property(BoundExpr owner, const std::string& property, Place place);
  BoundExpr bind_loop(const Expr& expr);
  BoundExpr bind_subquery(const Expr& expr);
  BoundExpr bind_parts(const Expr& expr, BoundExpr::Kind kind, Type type);
  BoundExpr read(const Variable& variable, Place place);
  Name name(const std::string& text, const char* what);
  std::string_view text_of(Place place) const {
    return text_.substr(place.from, place.to - place.from);
  }

  std::string_view text_;
  const Cell::Map& parameters_;
  const Graph& graph_;
  std::span<const Procedure> procedures_;
  BoundQuery bound_;
  Scope scope_;
  Scope outer_;  ///< That around the subquery at hand, which no WITH inside it hides.
  std::vector<std::string> columns_;
  std::vector<std::string> locals_;  ///< The variables of the loops around the expression at hand.
  std::vector<std::pair<Register, std::set<Register>>>
      subqueries_;  ///< Each open one's first register, and its reads.
  std::map<std::string, Datum> parameter_values_;
  Projecting* projecting_ = nullptr;
  bool in_aggregate_ = false;
  bool notes_names_ = false;
  std::size_t steps_ = 0;
};

bool is_aggregate(const Expr& expr);
/// Whether the test holds for the expression or any part of it, outside subqueries.
bool any_part(const Expr& expr, storage::FunctionRef<bool(const Expr&)> test);
/// Throws where the expression cannot be of one of these types.
void require_type(const BoundExpr& expr, Types types, const std::string& taker,
                  const char* code = "SyntaxError: InvalidArgumentType");

}  // namespace varve::query
