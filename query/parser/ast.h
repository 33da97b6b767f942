// A query as it was written.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "query/values/datum.h"
#include "query/values/op.h"
#include "varve/elements.h"

namespace varve::query {

struct Query;

struct Expr {
  enum class Kind {
    none,  ///< A part that was left out.
    literal,
    parameter,
    variable,
    operation,
    call,
    count_all,
    list,
    property,       ///< `name` of args[0].
    has_labels,     ///< `names` of args[0].
    map,            ///< `names` and args.
    choice,         ///< CASE: the subject, the ELSE, then pairs of WHEN and THEN.
    comprehension,  ///< names[0] IN args[0] WHERE args[1] | args[2]. A quantifier has a `name`.
    reduce,         ///< names[0] = args[0], names[1] IN args[1] | args[2].
    pattern,        ///< As a condition. The rest have a `query` too.
    exists,
    count,
    collect,  ///< A pattern comprehension, of args[0].
  };

  Kind kind = Kind::none;
  Place place = {};
  std::string name = {};
  std::vector<Expr> args = {};
  Op op = Op::any_of;
  std::vector<std::string> names = {};
  Datum literal = {};
  bool distinct = false;
  unsigned height = 1;
  std::shared_ptr<const Query> query = {};

  explicit operator bool() const { return kind != Kind::none; }
};

struct NodePattern {
  Place place;
  std::string variable;
  std::vector<std::string> labels;  ///< Or a relationship's types.
  Expr properties;
};

struct Hops {
  std::uint64_t least = 1;
  std::uint64_t most = UINT64_MAX;
};

struct RelPattern : NodePattern {
  Direction direction = Direction::both;
  std::optional<Hops> hops;
};

enum class Shortest { no, one, all };

struct PathPattern {
  Place place;
  std::string variable;
  std::vector<NodePattern> nodes;
  std::vector<RelPattern> rels;
  Shortest shortest = Shortest::no;
  Expr as_of;
};

struct NamedExpr {
  Expr expr;
  std::string name;
  bool has_alias = false;
};

struct SetItem {
  enum class Kind { property, replace, merge, add_labels, remove_labels };
  Kind kind;
  Expr target;  ///< A property, a test of labels, or for the other two a variable.
  Expr value;
};

struct Clause {
  enum class Kind {
    match,
    unwind,
    with,
    give,
    create,
    merge,
    set,
    remove,
    call
  };  // `give` is RETURN; `remove`, DELETE.

  Kind kind = Kind::match;
  Place place;
  bool optional = false;
  bool distinct = false;
  bool detach = false;
  bool star = false;
  std::vector<PathPattern> paths;
  std::vector<NamedExpr> items;
  std::vector<std::pair<Expr, bool>> order;  ///< True for descending.
  Expr where;
  Expr skip;
  Expr limit;
  std::vector<SetItem> sets;  ///< For MERGE, those ON CREATE.
  std::vector<SetItem> on_match;
  Expr call;  ///< A variable where it has no brackets.
};

struct Query {
  std::vector<std::vector<Clause>> parts;  ///< Those of a UNION.
  bool distinct = false;
  bool explain = false;
};

Query parse(std::string_view text);

}  // namespace varve::query
