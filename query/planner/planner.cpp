#include <algorithm>

#include "query/planner/plan.h"

namespace varve::query {
namespace {

/// It makes rows of each row alone, and keeps their order.
bool works_by_row(const Step& step) { return step.index() <= Step(step::Project{}).index(); }

class Planner {
 public:
  Planner(const BoundQuery& query, std::span<const Graph* const> graphs)
      : query_(query), graphs_(graphs) {}

  /// `last` stands for whatever takes the rows of the last clause.
  Plan plan(const std::vector<BoundClause>& clauses, const BoundClause* last) const {
    Plan made;
    for (std::size_t i = 0; i < clauses.size(); ++i)
      add(clauses[i], i + 1 < clauses.size() ? &clauses[i + 1] : last, made);
    return made;
  }

 private:
  std::shared_ptr<const Plan> plan_apart(const BoundPattern& pattern,
                                         const BoundClause* next) const {
    auto made = std::make_shared<Plan>();
    plan_pattern(pattern, next, query_, graphs_, *made);
    return made;
  }

  void add(const BoundClause& clause, const BoundClause* next, Plan& plan) const {
    using enum Clause::Kind;
    auto& steps = plan.steps;
    if (clause.kind == match && clause.optional)
      steps.emplace_back(step::Optional{&clause, plan_apart(clause.pattern, next)});
    else if (clause.kind == match)
      plan_pattern(clause.pattern, next, query_, graphs_, plan);
    else if (clause.kind == unwind)
      steps.emplace_back(step::Unwind{clause.items.data()});
    else if (clause.kind == call)
      steps.emplace_back(step::Call{&clause});
    else if (clause.kind == with || clause.kind == give)
      add_projection(clause, steps);
    else
      steps.emplace_back(step::Write{
          &clause, clause.kind == merge ? plan_apart(clause.pattern, nullptr) : nullptr});
    if (clause.where) steps.emplace_back(step::Filter{&clause.where});
  }

  /// Whether its one key tells apart the nodes of the scan that all rows stem from.
  static bool comes_in_runs(const BoundClause& clause, const std::vector<Step>& steps) {
    const auto* scan = steps.empty() ? nullptr : std::get_if<step::Scan>(steps.data());
    if (scan == nullptr || clause.keys.size() != 1 || !std::ranges::all_of(steps, works_by_row))
      return false;
    const BoundExpr& key =
        clause.keys[0].expr.is_call("key") ? clause.keys[0].expr.args[0] : clause.keys[0].expr;
    return key.kind == BoundExpr::Kind::variable && key.reg == scan->node->reg;
  }

  void add_projection(const BoundClause& clause, std::vector<Step>& steps) const {
    if (!clause.aggregates.empty())
      steps.emplace_back(step::Aggregate{&clause, comes_in_runs(clause, steps)});
    steps.emplace_back(step::Project{&clause});
    if (clause.distinct) steps.emplace_back(step::Distinct{&clause});
    if (!clause.order.empty()) {
      std::set<Register> kept(clause.outputs.begin(), clause.outputs.end());
      query_.add_reads(clause.where, kept);
      steps.emplace_back(step::Sort{&clause, {kept.begin(), kept.end()}});
    }
    if (clause.skip || clause.limit) steps.emplace_back(step::Slice{&clause});
  }

  const BoundQuery& query_;
  std::span<const Graph* const> graphs_;
};

void find_join(Plan& plan) {
  auto& steps = plan.steps;
  const auto* scan = std::get_if<step::Scan>(steps.data());
  if (scan == nullptr || scan->by == step::Scan::By::key) return;
  const auto end = std::ranges::find_if_not(steps, [](const Step& each) {
    const auto* groups = std::get_if<step::Aggregate>(&each);
    return works_by_row(each) || (groups != nullptr && groups->in_runs);
  });
  const auto* groups = end != steps.end() ? std::get_if<step::Aggregate>(&*end) : nullptr;
  if (groups != nullptr
          ? std::ranges::none_of(groups->clause->aggregates, &BoundAggregate::distinct)
          : end != steps.end() && std::holds_alternative<step::Sort>(*end)) {
    plan.joins_at = end - steps.begin();
    return;
  }
  const auto filtered = std::find_if_not(steps.begin() + 1, steps.end(), [](const Step& each) {
    return std::holds_alternative<step::Filter>(each);
  });
  const bool may_stop_early = std::ranges::any_of(
      steps, [](const Step& each) { return std::holds_alternative<step::Slice>(each); });
  if (filtered == steps.begin() + 1 || may_stop_early) return;
  plan.joins_at = filtered - steps.begin();
  steps.emplace(filtered, step::Gather{scan->node->reg});
}

}  // namespace

PlannedQuery make_plan(const BoundQuery& query, std::span<const Graph* const> graphs) {
  const Planner planner(query, graphs);
  const BoundClause any_row{.kind = Clause::Kind::with, .distinct = true};
  PlannedQuery planned;
  for (const auto& part : query.parts)
    find_join(planned.parts.emplace_back(planner.plan(part, nullptr)));
  for (const BoundSubquery& subquery : query.subqueries)
    planned.subqueries.push_back(
        planner.plan(subquery.clauses, subquery.wants_any ? &any_row : nullptr));
  return planned;
}

}  // namespace varve::query
