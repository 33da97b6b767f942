#include <algorithm>

#include <fmt/format.h>

#include "query/binder/binder.h"
#include "query/values/cells.h"
#include "storage/util/text.h"

namespace varve::query {

using storage::in_quotes;

void require_type(const BoundExpr& expr, Types types, const std::string& taker, const char* code) {
  if (!may_be(expr.type, types))
    throw QueryError(code, fmt::format("{} cannot take {}", taker, type_name(expr.type)),
                     "convert it, or give another value", expr.place);
}

Name Binder::name(const std::string& text, const char* what) {
  Name found = graph_.name(text);
  if (!notes_names_ || found.symbol != storage::kNoKey || text.empty() || what == nullptr ||
      graph_.is_edited())
    return found;
  const std::string note = fmt::format("no version has the {} {}", what, in_quotes(text));
  if (bound_.notes.size() < 20 && std::ranges::count(bound_.notes, note) == 0)
    bound_.notes.push_back(note);
  return found;
}

BoundExpr Binder::read(const Variable& variable, Place place) {
  bound_.is_read[variable.reg] = true;
  for (auto& [first, reads] : subqueries_) {
    if (variable.reg < first) reads.insert(variable.reg);
  }
  return {.kind = BoundExpr::Kind::variable,
          .type = variable.type,
          .place = place,
          .reg = variable.reg,
          .item_type = variable.item_type};
}

BoundExpr Binder::bind_variable(const Expr& expr) {
  if (const auto found = scope_.find(expr.name); found != scope_.end())
    return read(found->second, expr.place);
  if (projecting_ != nullptr && projecting_->in_items && projecting_->before.contains(expr.name))
    syntax_error("AmbiguousAggregationExpression", expr.place,
                 in_quotes(expr.name) + " stands beside an aggregate, and is no column of its own",
                 "group by it in a WITH first");
  std::vector<std::string> names;
  for (const auto& [known, variable] : scope_) names.push_back(known);
  syntax_error(
      "UndefinedVariable", expr.place,
      fmt::format("the variable {} is not defined here", in_quotes(expr.name)),
      storage::suggest(expr.name, names,
                       "bind it in MATCH, and pass it through each WITH; text goes in quotes"));
}

BoundExpr Binder::bind_condition(const Expr& expr) {
  BoundExpr condition = expr.kind == Expr::Kind::pattern ? bind_subquery(expr) : bind_expr(expr);
  require_type(condition, types_of(Type::boolean), "a condition");
  return condition;
}

BoundExpr Binder::bind_parts(const Expr& expr, BoundExpr::Kind kind, Type type) {
  BoundExpr whole{kind, type, expr.place};
  for (std::size_t i = 0; i < expr.args.size(); ++i) {
    const bool is_condition = expr.kind == Expr::Kind::choice
                                  ? !expr.args[0] && i >= 2 && i % 2 == 0
                                  : expr.kind == Expr::Kind::operation && expr.op <= Op::negation;
    whole.args.push_back(is_condition ? bind_condition(expr.args[i]) : bind_expr(expr.args[i]));
  }
  for (const std::string& text : expr.names)
    whole.names.push_back(name(text, kind == BoundExpr::Kind::has_labels ? "label" : nullptr));
  if (kind != BoundExpr::Kind::list || whole.args.empty()) return whole;
  if (std::ranges::count(whole.args, whole.args[0].type, &BoundExpr::type) ==
      std::ssize(whole.args))
    whole.item_type = whole.args[0].type;
  if (std::ranges::count(whole.args, BoundExpr::Kind::constant, &BoundExpr::kind) <
      std::ssize(whole.args))
    return whole;
  std::vector<Datum> items;
  for (BoundExpr& arg : std::exchange(whole.args, {})) items.push_back(std::move(arg.constant));
  whole.kind = BoundExpr::Kind::constant;
  whole.constant = make_list(std::move(items));
  return whole;
}

BoundExpr Binder::bind_operation(const Expr& expr) {
  BoundExpr whole = bind_parts(expr, BoundExpr::Kind::operation,
                               expr.op <= Op::is_not_null ? Type::boolean : Type::any);
  whole.op = expr.op;
  if (expr.op == Op::in) require_type(whole.args[1], types_of(Type::list), "IN");
  if (expr.op < Op::add || expr.op > Op::plus) return whole;
  for (const BoundExpr& arg : expr.op == Op::add ? std::span<BoundExpr>() : whole.args)
    require_type(arg, kNumbers, "arithmetic");
  if (expr.op != Op::power &&
      std::ranges::count(whole.args, Type::integer, &BoundExpr::type) == std::ssize(whole.args))
    whole.type = Type::integer;
  return whole;
}

BoundExpr Binder::bind_property(BoundExpr owner, const std::string& property, Place place) {
  require_type(owner, kElements | types_of(Type::map, Type::timestamp, Type::date),
               "a property's name",
               owner.type == Type::walk ? "SyntaxError: InvalidArgumentType"
                                        : "TypeError: InvalidArgumentType");
  const bool is_element = owner.type == Type::node || owner.type == Type::rel;
  BoundExpr whole{BoundExpr::Kind::property, Type::any, place};
  whole.args.push_back(std::move(owner));
  if (property == "_key" && is_element) {
    whole.kind = BoundExpr::Kind::call;
    whole.function = &function_named("key", place);
  } else {
    whole.names = {name(property, is_element ? "property" : nullptr)};
  }
  return whole;
}

BoundExpr Binder::bind_function(const Expr& expr) {
  if (is_aggregate(expr)) return bind_aggregate(expr);
  if (storage::lower_case(expr.name) == "exists" && expr.args.size() == 1) {
    if (expr.args[0].kind == Expr::Kind::pattern) return bind_subquery(expr.args[0]);
    return {BoundExpr::Kind::operation, Type::boolean, expr.place,
            {bind_expr(expr.args[0])},  kNoRegister,   Op::is_not_null};
  }
  const Function& function = function_named(expr.name, expr.place);
  const bool takes_more = function.name == "coalesce";
  if (expr.args.size() < function.least ||
      (expr.args.size() > function.takes.size() && !takes_more) || expr.distinct)
    syntax_error("InvalidNumberOfArguments", expr.place,
                 fmt::format("{} cannot take these arguments", function.name),
                 fmt::format("give it from {} to {}, without DISTINCT", function.least,
                             function.takes.size()));
  BoundExpr whole = bind_parts(expr, BoundExpr::Kind::call, function.gives);
  whole.function = &function;
  for (std::size_t i = 0; i < whole.args.size() && !takes_more; ++i)
    require_type(whole.args[i], function.takes[i], std::string(function.name));
  return whole;
}

BoundExpr Binder::bind_loop(const Expr& expr) {
  using Kind = BoundExpr::Kind;
  static const std::map<std::string, Kind> kKinds = {{"", Kind::comprehension},
                                                     {"all", Kind::all},
                                                     {"any", Kind::any},
                                                     {"none", Kind::none_of},
                                                     {"single", Kind::single}};
  const bool reduces = expr.kind == Expr::Kind::reduce;
  BoundExpr whole{reduces ? Kind::reduce : kKinds.at(expr.name),
                  reduces             ? Type::any
                  : expr.name.empty() ? Type::list
                                      : Type::boolean,
                  expr.place};
  for (std::size_t i = 0; i < expr.names.size(); ++i) whole.args.push_back(bind_expr(expr.args[i]));
  require_type(whole.args.back(), types_of(Type::list), "IN");
  const Scope outer = scope_;
  for (const std::string& local : expr.names) {
    scope_[local] = {whole.reg = new_register(),
                     &local == &expr.names.back() && !reduces && !expr.name.empty()
                         ? whole.args.back().item_type
                         : Type::any};
    locals_.push_back(local);
  }
  if (!reduces) whole.args.push_back(bind_condition(expr.args[1]));
  whole.args.push_back(bind_expr(expr.args[2]));
  locals_.resize(locals_.size() - expr.names.size());
  scope_ = outer;
  return whole;
}

BoundExpr Binder::bind_subquery(const Expr& expr) {
  using Kind = BoundExpr::Kind;
  if (expr.query->parts.size() > 1) unsupported(expr.place, "UNION in a subquery");
  const Scope outer = scope_;
  Scope outermost = std::exchange(outer_, outer);
  const auto columns = columns_;
  Projecting* const projecting = std::exchange(projecting_, nullptr);
  const auto locals = std::exchange(locals_, {});
  const bool in_aggregate = std::exchange(in_aggregate_, false);
  // Beside an aggregate, a name that is no grouping key must not pass for a new variable.
  const auto is_hidden = [&](const auto& entry) {
    return projecting->before.contains(entry.first) && !outer.contains(entry.first);
  };
  subqueries_.emplace_back(static_cast<Register>(bound_.is_read.size()), std::set<Register>());
  BoundSubquery subquery{bind_clauses(expr.query->parts[0], false), {}};
  if (projecting != nullptr && projecting->in_items && std::ranges::any_of(scope_, is_hidden))
    syntax_error("AmbiguousAggregationExpression", expr.place,
                 "this pattern stands beside an aggregate, and uses what is no column",
                 "compute it in a WITH first");
  if (expr.kind == Expr::Kind::pattern && scope_.size() > outer.size())
    syntax_error("UndefinedVariable", expr.place,
                 "a pattern in a condition cannot bring in a variable",
                 "leave the name out, or write EXISTS { ... }");
  BoundExpr whole = expr.kind == Expr::Kind::collect ? bind_parts(expr, Kind::collect, Type::list)
                    : expr.kind == Expr::Kind::count
                        ? bind_parts(expr, Kind::count, Type::integer)
                        : bind_parts(expr, Kind::exists, Type::boolean);
  subquery.wants_any = whole.kind == Kind::exists;
  subquery.reads = std::move(subqueries_.back().second);
  subqueries_.pop_back();
  whole.subquery = bound_.subqueries.size();
  bound_.subqueries.push_back(std::move(subquery));
  scope_ = outer;
  outer_ = std::move(outermost);
  columns_ = columns;
  projecting_ = projecting;
  locals_ = locals;
  in_aggregate_ = in_aggregate;
  return whole;
}

BoundExpr Binder::bind_expr(const Expr& expr) {
  using Kind = BoundExpr::Kind;
  if (const auto projected = find_projected(expr)) return read(*projected, expr.place);
  switch (expr.kind) {
    case Expr::Kind::none: return {};
    case Expr::Kind::literal:
      return {.kind = Kind::constant,
              .type = expr.literal.type(),
              .place = expr.place,
              .constant = expr.literal};
    case Expr::Kind::parameter: {
      const auto found = parameters_.find(expr.name);
      if (found == parameters_.end())
        throw QueryError("ParameterMissing: MissingParameter",
                         fmt::format("the parameter {} has no value", in_quotes(expr.name)),
                         "give it one, as in --param name=value", expr.place);
      const auto [value, is_new] = parameter_values_.try_emplace(expr.name);
      if (is_new) value->second = from_cell(found->second);
      return {.kind = Kind::constant, .place = expr.place, .constant = value->second};
    }
    case Expr::Kind::variable: return bind_variable(expr);
    case Expr::Kind::operation: return bind_operation(expr);
    case Expr::Kind::call:
    case Expr::Kind::count_all: return bind_function(expr);
    case Expr::Kind::list: return bind_parts(expr, Kind::list, Type::list);
    case Expr::Kind::map: return bind_parts(expr, Kind::map, Type::map);
    case Expr::Kind::choice: return bind_parts(expr, Kind::choice, Type::any);
    case Expr::Kind::has_labels: return bind_parts(expr, Kind::has_labels, Type::boolean);
    case Expr::Kind::property: return bind_property(bind_expr(expr.args[0]), expr.name, expr.place);
    case Expr::Kind::comprehension:
    case Expr::Kind::reduce: return bind_loop(expr);
    case Expr::Kind::pattern:
      syntax_error("UnexpectedSyntax", expr.place, "a pattern can only be a condition",
                   "write EXISTS { ... }, COUNT { ... } or [pattern | value]");
    default: return bind_subquery(expr);
  }
}

}  // namespace varve::query
