#include <algorithm>

#include "query/binder/binder.h"
#include "query/values/compare.h"
#include "storage/util/text.h"

namespace varve::query {

using storage::in_quotes;

bool is_aggregate(const Expr& expr) {
  return expr.kind == Expr::Kind::count_all ||
         (expr.kind == Expr::Kind::call && aggregation_named(expr.name));
}

bool any_part(const Expr& expr, storage::FunctionRef<bool(const Expr&)> test) {
  return test(expr) || (!expr.query && std::ranges::any_of(expr.args, [&](const Expr& arg) {
           return any_part(arg, test);
         }));
}

namespace {

bool has_aggregate(const Expr& expr) {
  return any_part(expr, [](const Expr& part) { return is_aggregate(part); });
}

bool is_plain_key(const Expr& expr) {
  return expr.kind == Expr::Kind::variable ||
         (expr.kind == Expr::Kind::property && is_plain_key(expr.args[0]));
}

}  // namespace

bool Binder::same(const Expr& a, const Expr& b) const {
  if (a.kind != b.kind || a.op != b.op || a.distinct != b.distinct || a.names != b.names)
    return false;
  if (a.query) return text_of(a.place) == text_of(b.place);
  if (a.kind == Expr::Kind::call ? storage::lower_case(a.name) != storage::lower_case(b.name)
                                 : a.name != b.name)
    return false;
  return a.literal.type() == b.literal.type() && equivalent(a.literal, b.literal) &&
         std::ranges::equal(a.args, b.args,
                            [&](const Expr& x, const Expr& y) { return same(x, y); });
}

std::optional<Binder::Variable> Binder::find_projected(const Expr& expr) const {
  if (projecting_ == nullptr) return std::nullopt;
  const auto known = std::ranges::find_if(
      projecting_->known, [&](const auto& item) { return same(*item.first, expr); });
  if (known == projecting_->known.end()) return std::nullopt;
  // A loop's variable or an alias may have taken a name over. Inside an aggregate, an alias has
  // not.
  const auto means_another = [&](const Expr& part) {
    if (part.kind != Expr::Kind::variable) return false;
    if (std::ranges::count(locals_, part.name) > 0) return true;
    const auto now = scope_.find(part.name);
    if (is_aggregate(expr) || now == scope_.end()) return false;
    return std::ranges::none_of(projecting_->known, [&](const auto& item) {
      return same(*item.first, part) && item.second.reg == now->second.reg;
    });
  };
  return any_part(expr, means_another) ? std::nullopt : std::optional(known->second);
}

BoundExpr Binder::bind_aggregate(const Expr& expr) {
  if (in_aggregate_)
    syntax_error("NestedAggregation", expr.place, "an aggregate stands inside another",
                 "compute the inner one in a WITH first");
  if (projecting_ == nullptr || !projecting_->aggregates || !locals_.empty())
    syntax_error("InvalidAggregation", expr.place, "an aggregate cannot stand here",
                 "compute it as a column of WITH or RETURN");
  const Aggregation kind = aggregation_named(expr.name).value_or(Aggregation::count);
  if (expr.kind == Expr::Kind::call &&
      expr.args.size() != (kind >= Aggregation::percentile ? 2 : 1))
    syntax_error("InvalidNumberOfArguments", expr.place,
                 expr.name + " has the wrong number of arguments",
                 "give a value, and for a percentile its share");
  if (any_part(expr, [](const Expr& part) {
        return part.kind == Expr::Kind::call && storage::lower_case(part.name) == "rand";
      }))
    syntax_error("NonConstantExpression", expr.place, "rand() stands inside an aggregate",
                 "compute it in a WITH first");

  Projecting& projecting = *std::exchange(projecting_, nullptr);
  if (projecting.in_items) scope_.swap(projecting.before);
  in_aggregate_ = true;
  BoundAggregate aggregate{new_register(), kind, expr.distinct, {}};
  const auto counted =
      kind == Aggregation::count && !expr.args.empty() && expr.args[0].kind == Expr::Kind::variable
          ? scope_.find(expr.args[0].name)
          : scope_.end();
  if (counted == scope_.end() || !counted->second.is_sure || expr.distinct) {
    for (const Expr& arg : expr.args) aggregate.args.push_back(bind_expr(arg));
  }
  in_aggregate_ = false;
  if (projecting.in_items) scope_.swap(projecting.before);
  projecting_ = &projecting;
  if (!projecting.in_items && expr.kind != Expr::Kind::count_all)
    syntax_error("InvalidAggregation", expr.place, "this aggregate is not among the columns",
                 "add it as a column, and use that column's name");

  Variable result{aggregate.reg, kind == Aggregation::count     ? Type::integer
                                 : kind == Aggregation::collect ? Type::list
                                                                : Type::any};
  projecting.known.emplace_back(&expr, result);
  projecting.clause.aggregates.push_back(std::move(aggregate));
  return read(result, expr.place);
}

std::vector<NamedExpr> Binder::items_of(const Clause& clause) const {
  std::vector<NamedExpr> items;
  for (const auto& [name, variable] : clause.star ? scope_ : Scope())
    items.push_back({{Expr::Kind::variable, clause.place, name}, name});
  if (clause.star && items.empty() && clause.kind == Clause::Kind::give)
    syntax_error("NoVariablesInScope", clause.place, "there is no variable for * to stand for",
                 "name a node or a relationship");
  items.insert(items.end(), clause.items.begin(), clause.items.end());
  if (items.size() > 10'000)
    over_limit(clause.place, "there are over 10,000 columns", "gather them in a map");
  return items;
}

BoundExpr Binder::bind_row_count(const Expr& expr) {
  if (any_part(expr, [&](const Expr& part) {
        return part.query || (part.kind == Expr::Kind::variable && scope_.contains(part.name));
      }))
    syntax_error("NonConstantExpression", expr.place, "SKIP and LIMIT cannot depend on a row",
                 "give a number or a parameter");
  BoundExpr count = bind_expr(expr);
  require_type(count, types_of(Type::integer), "SKIP or LIMIT");
  if (count.type == Type::integer && count.constant.is<std::int64_t>() &&
      count.constant.as<std::int64_t>() < 0)
    syntax_error("NegativeIntegerArgument", expr.place, "a number of rows cannot be negative",
                 "give 0 or more");
  return count;
}

void Binder::bind_after_items(const Clause& clause, BoundClause& bound) {
  for (const auto& [key, descending] : clause.order)
    bound.order.emplace_back(bind_expr(key), descending);
  if (projecting_ != nullptr) projecting_->aggregates = false;
  bound.where = bind_condition(clause.where);
}

void Binder::bind_projection(const Clause& clause, BoundClause& bound) {
  const std::vector<NamedExpr> items = items_of(clause);
  bound.skip = bind_row_count(clause.skip);
  bound.limit = bind_row_count(clause.limit);
  Projecting projecting{bound, scope_};
  projecting.aggregates = std::ranges::any_of(items, has_aggregate, &NamedExpr::expr);
  std::vector<Variable> columns(items.size());
  const auto bind_item = [&](std::size_t i, std::vector<Assignment>& list) {
    BoundExpr expr = bind_expr(items[i].expr);
    const bool is_sure =
        items[i].expr.kind == Expr::Kind::variable && scope_.at(items[i].expr.name).is_sure;
    columns[i] = {new_register(), expr.type, expr.item_type, is_sure};
    bound_.is_read.back() = true;
    list.push_back({columns[i].reg, std::move(expr)});
  };

  Scope plain_keys;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (has_aggregate(items[i].expr)) continue;
    bind_item(i, projecting.aggregates ? bound.keys : bound.items);
    if (is_plain_key(items[i].expr)) projecting.known.emplace_back(&items[i].expr, columns[i]);
    if (items[i].expr.kind == Expr::Kind::variable)
      plain_keys.emplace(items[i].expr.name, columns[i]);
  }
  projecting_ = &projecting;
  scope_ = std::move(plain_keys);
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (has_aggregate(items[i].expr)) bind_item(i, bound.items);
  }

  Scope after;
  columns_.clear();
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!after.emplace(items[i].name, columns[i]).second)
      syntax_error("ColumnNameConflict", items[i].expr.place,
                   "two columns have the name " + in_quotes(items[i].name), "rename one with AS");
    columns_.push_back(items[i].name);
    bound.outputs.push_back(columns[i].reg);
    projecting.known.emplace_back(&items[i].expr, columns[i]);
  }
  projecting.in_items = false;
  scope_ = after;
  if (!projecting.aggregates && !clause.distinct) {
    projecting_ = nullptr;
    scope_.merge(projecting.before);
  }
  scope_.insert(outer_.begin(), outer_.end());
  const std::vector<std::string> own_columns = columns_;
  bind_after_items(clause, bound);
  columns_ = own_columns;
  projecting_ = nullptr;
  for (const NamedExpr& item : items) {
    if (clause.kind == Clause::Kind::with && !item.has_alias &&
        item.expr.kind != Expr::Kind::variable)
      syntax_error("NoExpressionAlias", item.expr.place, "a column of WITH has no name",
                   "add AS and a name");
  }
  scope_ = std::move(after);
  bound.live = live();
  scope_.insert(outer_.begin(), outer_.end());
}

}  // namespace varve::query
