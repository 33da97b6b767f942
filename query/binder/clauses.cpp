#include <algorithm>

#include <fmt/format.h>

#include "query/binder/binder.h"
#include "storage/util/text.h"

namespace varve::query {

using storage::in_quotes;

namespace {

bool is_write(const Clause& clause) {
  return clause.kind >= Clause::Kind::create && clause.kind <= Clause::Kind::remove;
}

bool reads_the_graph(const PathPattern& path) {
  const auto has_subquery = [](const NodePattern& part) {
    return any_part(part.properties, [](const Expr& expr) { return expr.query != nullptr; });
  };
  return std::ranges::any_of(path.nodes, has_subquery) ||
         std::ranges::any_of(path.rels, has_subquery);
}

}  // namespace

bool writes(const Query& query) {
  return std::ranges::any_of(query.parts,
                             [](const auto& part) { return std::ranges::any_of(part, is_write); });
}

BoundQuery bind(const Query& query, std::string_view text, const Cell::Map& parameters,
                const Graph& graph, std::span<const Procedure> procedures) {
  return Binder(text, parameters, graph, procedures).bind(query);
}

BoundQuery Binder::bind(const Query& query) && {
  notes_names_ = !writes(query);
  bound_.distinct = query.distinct;
  for (const auto& part : query.parts) {
    scope_.clear();
    columns_.clear();
    steps_ = 0;
    bound_.parts.push_back(bind_clauses(part, true));
    if (bound_.parts.size() == 1) bound_.columns = columns_;
    if (columns_ != bound_.columns || (columns_.empty() && query.parts.size() > 1))
      syntax_error("DifferentColumnsInUnion", part.back().place,
                   "the parts of a UNION have different columns",
                   "give them the same names, in the same order");
  }
  return std::move(bound_);
}

Register Binder::new_register() {
  bound_.is_read.push_back(false);
  return static_cast<Register>(bound_.is_read.size() - 1);
}

Binder::Variable Binder::declare(const std::string& name, Type type, Place place) {
  const Variable made{new_register(), type};
  if (!name.empty() && !scope_.emplace(name, made).second)
    syntax_error("VariableAlreadyBound", place, in_quotes(name) + " is bound already",
                 "choose another name");
  return made;
}

std::vector<Register> Binder::live() const {
  std::set<Register> registers;
  for (const auto& [name, variable] : scope_) registers.insert(variable.reg);
  return {registers.begin(), registers.end()};
}

void Binder::count_steps(std::size_t more, Place place) {
  steps_ += more;
  if (steps_ > 1000)
    over_limit(place, "the query has over 1,000 clauses and parts of patterns to match",
               "pass data as a parameter, and UNWIND it");
}

std::vector<BoundClause> Binder::bind_clauses(const std::vector<Clause>& clauses, bool is_whole) {
  using enum Clause::Kind;
  std::vector<BoundClause> all;
  for (const Clause& clause : clauses) {
    if ((!all.empty() && all.back().kind == give) || (!is_whole && is_write(clause)))
      syntax_error(
          "InvalidClauseComposition", clause.place,
          is_whole ? "nothing can follow RETURN" : "this clause cannot stand here in a subquery",
          "pass rows on with WITH, and write only outside subqueries");
    // Creations in a row are one step, however many they are.
    if (!all.empty() && all.back().kind == create && clause.kind == create &&
        std::ranges::none_of(clause.paths, reads_the_graph)) {
      bind_pattern(clause.paths, {all.back().creation, create});
      continue;
    }
    count_steps(1, clause.place);
    if (!all.empty() && all.back().kind == create) all.back().live = live();
    all.push_back(bind_clause(clause, is_whole && clauses.size() == 1));
  }
  const Clause& last = clauses.back();
  if (last.kind == create) all.back().live = live();
  const bool gives = last.kind == give || (last.kind == call && clauses.size() == 1);
  if (!gives) columns_.clear();
  if (is_whole && !gives && !is_write(last) &&
      (last.kind != call || !all.back().procedure->outputs.empty()))
    syntax_error("InvalidClauseComposition", last.place,
                 "the query ends without a result or a write", "end it with RETURN");
  return all;
}

BoundClause Binder::bind_clause(const Clause& clause, bool is_alone) {
  using enum Clause::Kind;
  BoundClause bound{clause.kind, clause.optional, clause.distinct, clause.detach};
  switch (clause.kind) {
    case with:
    case give: bind_projection(clause, bound); return bound;
    case match:
      bind_pattern(clause.paths, {bound.pattern, match, clause.optional});
      if (clause.where) add_conditions(bind_condition(clause.where), bound.pattern);
      break;
    case unwind: {
      BoundExpr list = bind_expr(clause.items[0].expr);
      bound.items.push_back(
          {declare(clause.items[0].name, Type::any, clause.place).reg, std::move(list)});
      break;
    }
    case create: bind_pattern(clause.paths, {bound.creation, create}); break;
    case merge: bind_merge(clause, bound); break;
    case set: bound.sets = bind_sets(clause.sets); break;
    case remove: bind_delete(clause, bound); break;
    case call: bind_call(clause, bound, is_alone); break;
  }
  bound.live = live();
  return bound;
}

void Binder::bind_merge(const Clause& clause, BoundClause& bound) {
  // The pattern is bound twice, to create it and to match it. `items` lead from the one to the
  // other.
  const Scope before = scope_;
  bind_pattern(clause.paths, {bound.creation, Clause::Kind::merge});
  const Scope created = std::exchange(scope_, before);
  bind_pattern(clause.paths, {bound.pattern, Clause::Kind::match});
  for (const auto& [name, variable] : scope_) {
    if (!before.contains(name))
      bound.items.push_back({variable.reg, read(created.at(name), clause.place)});
  }
  bound.sets = bind_sets(clause.sets);
  bound.on_match = bind_sets(clause.on_match);
}

std::vector<BoundSet> Binder::bind_sets(const std::vector<SetItem>& items) {
  std::vector<BoundSet> sets;
  for (const SetItem& item : items) {
    const Expr& target = item.target;
    BoundSet set{item.kind,
                 bind_expr(target.kind == Expr::Kind::variable ? target : target.args[0]),
                 {},
                 bind_expr(item.value)};
    require_type(set.target,
                 target.kind == Expr::Kind::has_labels ? types_of(Type::node) : kElements,
                 "SET or REMOVE");
    for (const std::string& text :
         target.kind == Expr::Kind::property ? std::vector{target.name} : target.names)
      set.names.push_back({text});
    sets.push_back(std::move(set));
  }
  return sets;
}

void Binder::bind_delete(const Clause& clause, BoundClause& bound) {
  for (const NamedExpr& item : clause.items) {
    if (item.expr.kind == Expr::Kind::has_labels)
      syntax_error("InvalidDelete", item.expr.place, "DELETE cannot take a label", "use REMOVE");
    bound.items.push_back({kNoRegister, bind_expr(item.expr)});
    require_type(bound.items.back().expr, kElements | types_of(Type::walk), "DELETE");
  }
}

void Binder::bind_call(const Clause& clause, BoundClause& bound, bool is_alone) {
  const Expr& call = clause.call;
  const auto procedure = std::ranges::find(procedures_, call.name, &Procedure::name);
  if (procedure == procedures_.end()) {
    std::vector<std::string> names;
    std::ranges::transform(procedures_, std::back_inserter(names), &Procedure::name);
    throw QueryError("ProcedureError: ProcedureNotFound",
                     "there is no procedure " + in_quotes(call.name),
                     storage::suggest(call.name, names,
                                      "there are varve.log, varve.diff, varve.history, and "
                                      "algo.pagerank and the other algorithms"),
                     call.place);
  }
  bound.procedure = &*procedure;
  std::vector<Expr> args = call.args;
  for (std::size_t i = 0; call.kind == Expr::Kind::variable && i < procedure->least_inputs; ++i) {
    if (!is_alone)
      syntax_error("InvalidArgumentPassingMode", call.place, "the call has no arguments",
                   "give them in brackets");
    args.push_back({Expr::Kind::parameter, call.place, procedure->inputs[i].name});
  }
  if (args.size() < procedure->least_inputs || args.size() > procedure->inputs.size())
    syntax_error(
        "InvalidNumberOfArguments", call.place,
        fmt::format("{} cannot take {}", call.name, storage::counted(args.size(), "argument")),
        fmt::format("give it from {} to {}", procedure->least_inputs, procedure->inputs.size()));
  for (std::size_t i = 0; i < args.size(); ++i) {
    bound.items.push_back({kNoRegister, bind_expr(args[i])});
    const Type wanted = procedure->inputs[i].type;
    if (wanted != Type::any)
      require_type(bound.items.back().expr, wanted == Type::real ? kNumbers : types_of(wanted),
                   call.name);
  }

  if (clause.star && !is_alone)
    syntax_error("UnexpectedSyntax", clause.place, "YIELD * is for a call that stands alone",
                 "name the columns");
  std::vector<NamedExpr> yields = clause.items;
  std::vector<std::string> names;
  for (const Procedure::Column& column : procedure->outputs) {
    names.push_back(column.name);
    if (is_alone && clause.items.empty())
      yields.push_back({{Expr::Kind::variable, call.place, column.name}, column.name});
  }
  for (const NamedExpr& yield : yields) {
    const auto column =
        static_cast<std::size_t>(std::ranges::find(names, yield.expr.name) - names.begin());
    if (column == names.size())
      syntax_error("UndefinedVariable", yield.expr.place,
                   fmt::format("{} has no column {}", call.name, in_quotes(yield.expr.name)),
                   fmt::format("its columns are {}", fmt::join(names, ", ")));
    const Variable variable =
        declare(yield.name, procedure->outputs[column].type, yield.expr.place);
    bound.keys.push_back(
        {variable.reg,
         {.kind = BoundExpr::Kind::constant, .constant = static_cast<std::int64_t>(column)}});
    if (!is_alone) continue;
    bound.outputs.push_back(read(variable, call.place).reg);
    columns_.push_back(yield.name);
  }
  bound.where = bind_condition(clause.where);
}

}  // namespace varve::query
