// A query whose names are resolved. Each variable is a register of one frame.
#pragma once

#include <deque>
#include <set>

#include "query/functions/functions.h"
#include "query/graph/graph.h"
#include "query/parser/ast.h"

namespace varve::query {

using Register = std::uint32_t;
inline constexpr Register kNoRegister = UINT32_MAX;

struct BoundExpr {
  /// Their arguments are as Expr's.
  enum class Kind {
    none,
    constant,
    variable,
    operation,
    call,
    list,
    property,
    has_labels,
    map,
    choice,
    comprehension,
    all,
    any,
    none_of,
    single,
    reduce,
    exists,
    count,
    collect
  };

  Kind kind = Kind::none;
  Type type = Type::any;
  Place place = {};
  std::vector<BoundExpr> args = {};
  Register reg =
      kNoRegister;  ///< A variable, or the item of a loop. The total of a reduce is the one before.
  Op op = Op::any_of;
  Type item_type = Type::any;
  Datum constant = {};
  const Function* function = nullptr;
  std::vector<Name> names = {};
  std::size_t subquery = 0;

  explicit operator bool() const { return kind != Kind::none; }
  bool is_call(std::string_view name) const { return kind == Kind::call && function->name == name; }
};

struct BoundNode {
  Register reg;
  std::size_t graph;
  Register from = kNoRegister;  ///< Where it was bound before.
  std::string text = {};
  /// To create it.
  std::vector<std::string> labels = {};
  BoundExpr properties = {};
};

struct BoundRel {
  Register reg;
  std::size_t left;  ///< Positions among the pattern's nodes.
  std::size_t right;
  Direction direction;
  std::vector<Name> types;
  std::optional<Hops> hops;
  Shortest shortest;
  std::string text;
  /// To create it; or, with hops, a map that each must match.
  BoundExpr properties = {};
};

struct BoundPath {
  Register reg;
  std::vector<Register> parts;  ///< Nodes and rels in turn.
};

struct BoundPattern {
  std::vector<BoundNode> nodes;
  std::vector<BoundRel> rels;
  std::vector<BoundPath> paths;
  std::vector<BoundExpr> conditions;
};

struct Assignment {
  Register reg;
  BoundExpr expr;
};

struct BoundAggregate {
  Register reg;
  Aggregation kind;
  bool distinct;
  std::vector<BoundExpr> args;  ///< None counts rows.
};

struct BoundSet {
  SetItem::Kind kind;
  BoundExpr target;
  std::vector<Name> names;
  BoundExpr value;
};

struct Procedure;

struct BoundClause {
  Clause::Kind kind;
  bool optional = false;
  bool distinct = false;
  bool detach = false;
  std::vector<Register> live = {};  ///< What later clauses may read.
  BoundPattern pattern = {};
  BoundPattern creation = {};
  /// A projection first groups by `keys`, if it has aggregates, and then computes `items`.
  std::vector<Assignment> keys = {};
  std::vector<BoundAggregate> aggregates = {};
  std::vector<Assignment> items = {};
  std::vector<Register> outputs = {};  ///< A projection's columns, or a call's.
  std::vector<std::pair<BoundExpr, bool>> order = {};
  BoundExpr skip = {};
  BoundExpr limit = {};
  BoundExpr where = {};
  std::vector<BoundSet> sets = {};
  std::vector<BoundSet> on_match = {};
  const Procedure* procedure = nullptr;
};

struct BoundSubquery {
  std::vector<BoundClause> clauses;
  std::set<Register> reads;  ///< From outside it.
  bool wants_any = false;    ///< Only whether it has a row matters.
};

struct BoundQuery {
  std::vector<std::vector<BoundClause>> parts;
  bool distinct = false;
  std::vector<std::string> columns;
  std::deque<BoundSubquery> subqueries;
  std::vector<bool> is_read;           ///< By register.
  std::vector<std::string> revisions;  ///< Of the graphs from 1. Graph 0 is the query's own.
  std::vector<std::string> notes;

  void add_reads(const BoundExpr& expr, std::set<Register>& reads) const {
    if (expr.kind == BoundExpr::Kind::variable) reads.insert(expr.reg);
    if (expr.kind >= BoundExpr::Kind::exists)
      reads.insert(subqueries[expr.subquery].reads.begin(), subqueries[expr.subquery].reads.end());
    for (const BoundExpr& arg : expr.args) add_reads(arg, reads);
  }
};

/// `graph` is for the symbols of names.
BoundQuery bind(const Query& query, std::string_view text, const Cell::Map& parameters,
                const Graph& graph, std::span<const Procedure> procedures);
bool writes(const Query& query);

}  // namespace varve::query
