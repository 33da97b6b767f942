#include <algorithm>

#include "query/planner/plan.h"
#include "storage/util/hash.h"

namespace varve::query {
namespace {

bool is_random(const BoundExpr& expr) {
  return expr.is_call("rand") || std::ranges::any_of(expr.args, is_random);
}

bool may_divide_by_zero(const BoundExpr& expr) {
  const bool divides = expr.kind == BoundExpr::Kind::operation &&
                       (expr.op == Op::divide || expr.op == Op::modulo) &&
                       expr.args[1].kind != BoundExpr::Kind::constant;
  return divides || std::ranges::any_of(expr.args, may_divide_by_zero);
}

/// Whether a clause gives the same rows however often each of its own comes.
bool ignores_repeats(const BoundClause* clause) {
  if (clause == nullptr ||
      (clause->kind != Clause::Kind::with && clause->kind != Clause::Kind::give))
    return false;
  if (std::ranges::any_of(clause->items, is_random, &Assignment::expr) ||
      std::ranges::any_of(clause->keys, is_random, &Assignment::expr))
    return false;
  if (clause->aggregates.empty()) return clause->distinct;
  return std::ranges::all_of(clause->aggregates, [](const BoundAggregate& each) {
    return each.distinct || each.kind == Aggregation::least || each.kind == Aggregation::greatest;
  });
}

bool is_variable(const BoundExpr& expr, Register reg) {
  return expr.kind == BoundExpr::Kind::variable && expr.reg == reg;
}

/// Grows the matched part one step at a time, from the most selective node, and tests each
/// condition as soon as it can be.
class PatternPlanner {
 public:
  PatternPlanner(const BoundPattern& pattern, const BoundClause* next, const BoundQuery& query,
                 std::span<const Graph* const> graphs, Plan& plan)
      : pattern_(pattern), next_(next), query_(query), graphs_(graphs), steps_(plan.steps) {
    for (const BoundNode& node : pattern.nodes) pending_.insert(node.reg);
    for (const BoundRel& rel : pattern.rels) pending_.insert(rel.reg);
    for (const BoundPath& path : pattern.paths) pending_.insert(path.reg);
    for (const BoundExpr& condition : pattern.conditions) {
      Condition& added = waiting_.emplace_back(Condition{&condition, {}});
      query.add_reads(condition, added.reads);
      refuse_if_on_shortest(added);
      // These wait for whole matches, and for the conditions that stand before them.
      if (is_random(condition) || may_divide_by_zero(condition))
        added.reads.insert(pending_.begin(), pending_.end());
    }
  }

  void run() {
    for (catch_up(); !pending_.empty(); catch_up()) {
      const auto scan = best_scan();
      const BoundRel* rel = best_rel();
      const bool is_pinned = scan && scan->by == step::Scan::By::key && !scan->is_list;
      const bool ends_shortest =
          scan && rel != nullptr && rel->shortest != Shortest::no &&
          scan->by == step::Scan::By::index &&
          (scan->node == &pattern_.nodes[rel->left] || scan->node == &pattern_.nodes[rel->right]);
      if (rel != nullptr && (is_closed(*rel) || (!is_pinned && !ends_shortest))) {
        expand(*rel);
      } else {
        if (!scan)
          unsupported({}, "a relationship's properties that depend on a later part of its pattern",
                      "test them in WHERE");
        steps_.emplace_back(*scan);
        pending_.erase(scan->node->reg);
      }
    }
  }

 private:
  struct Condition {
    const BoundExpr* expr;
    std::set<Register> reads;
  };

  /// Testing the path that was found would miss a longer one that passes.
  void refuse_if_on_shortest(const Condition& condition) const {
    for (const BoundRel& rel : pattern_.rels) {
      const auto is_tested = [&](const BoundPath& path) {
        return condition.reads.contains(path.reg) && std::ranges::count(path.parts, rel.reg) > 0;
      };
      if (rel.shortest != Shortest::no &&
          (condition.reads.contains(rel.reg) || std::ranges::any_of(pattern_.paths, is_tested)))
        unsupported(condition.expr->place, "a condition on a shortest path",
                    "bound it with types, properties and *..5 in the pattern; or filter what was "
                    "found, after a WITH");
    }
  }

  template <class Registers>
  bool are_ready(const Registers& registers) const {
    return std::ranges::none_of(registers, [&](Register reg) { return pending_.contains(reg); });
  }

  bool is_ready(const BoundExpr& expr) const {
    std::set<Register> reads;
    query_.add_reads(expr, reads);
    return are_ready(reads) && !is_random(expr);
  }

  bool is_known(std::size_t node) const { return !pending_.contains(pattern_.nodes[node].reg); }
  bool is_closed(const BoundRel& rel) const { return is_known(rel.left) && is_known(rel.right); }

  /// It is a node that another part of the pattern has yet to find, in another version.
  bool is_awaited(const BoundNode& node) const {
    return node.from != kNoRegister && pending_.contains(node.reg);
  }

  void catch_up() {
    for (const BoundNode& node : pattern_.nodes) {
      if (!is_awaited(node) || pending_.contains(node.from)) continue;
      steps_.emplace_back(step::Enter{&node});
      pending_.erase(node.reg);
    }
    for (const BoundPath& path : pattern_.paths) {
      if (are_ready(path.parts) && pending_.erase(path.reg) > 0 && query_.is_read[path.reg])
        steps_.emplace_back(step::MakePath{&path});
    }
    std::erase_if(waiting_, [&](const Condition& condition) {
      if (!are_ready(condition.reads)) return false;
      steps_.emplace_back(step::Filter{condition.expr});
      return true;
    });
  }

  std::optional<step::Scan> scan_by(const BoundExpr& test, const BoundNode& node) const {
    using By = step::Scan::By;
    if (test.kind == BoundExpr::Kind::has_labels && is_variable(test.args[0], node.reg))
      return step::Scan{&node, By::label, test.names[0]};
    if (test.kind != BoundExpr::Kind::operation || (test.op != Op::equal && test.op != Op::in))
      return std::nullopt;
    for (std::size_t side = 0; side < (test.op == Op::equal ? 2 : 1); ++side) {
      const BoundExpr& own = test.args[side];
      const BoundExpr& value = test.args[1 - side];
      if (own.args.empty() || !is_variable(own.args[0], node.reg) || !is_ready(value)) continue;
      if (own.is_call("key") || own.is_call("id"))
        return step::Scan{&node, By::key, {}, &value, test.op == Op::in};
      if (own.kind == BoundExpr::Kind::property)
        return step::Scan{&node, By::index, own.names[0], &value, test.op == Op::in};
    }
    return std::nullopt;
  }

  /// About how many nodes it gives.
  double estimate(const step::Scan& scan) const {
    constexpr int kSamples = 128;
    const Graph& graph = *graphs_[scan.node->graph];
    if (scan.by <= step::Scan::By::index)
      return (scan.by == step::Scan::By::key ? 0.1 : 0.4) * (scan.is_list ? 2 : 1);
    int hits = 1;
    for (int i = 0; i < kSamples; ++i) {
      const auto v = static_cast<Slot>(storage::mix64(i) % std::max(graph.slot_count(), 1U));
      hits += scan.by == step::Scan::By::nothing ||
              (v < graph.slot_count() && graph.has(v) && graph.has_label(v, scan.name));
    }
    double rows = (graph.slot_count() + 1.0) * hits / kSamples;
    // Starting where the groups are lets them be summed in passing.
    std::set<Register> grouped;
    for (const Assignment& key :
         next_ != nullptr ? std::span(next_->keys) : std::span<const Assignment>())
      query_.add_reads(key.expr, grouped);
    if (grouped.contains(scan.node->reg)) rows *= 0.75;
    return 1 + rows / (1 + tests_of(*scan.node)) * (scan.by == step::Scan::By::label ? 0.99 : 1);
  }

  double tests_of(const BoundNode& node) const {
    return static_cast<double>(std::ranges::count_if(waiting_, [&](const Condition& each) {
      return each.reads.contains(node.reg) && each.expr->kind != BoundExpr::Kind::has_labels;
    }));
  }

  std::optional<step::Scan> best_scan() const {
    std::optional<step::Scan> best;
    double least = 0;
    const auto consider = [&](const std::optional<step::Scan>& scan) {
      const double rows = scan ? estimate(*scan) : 0;
      if (!scan || (best && rows >= least)) return;
      best = scan;
      least = rows;
    };
    for (const BoundNode& node : pattern_.nodes) {
      if (!pending_.contains(node.reg) || is_awaited(node)) continue;
      consider(step::Scan{&node});
      for (const Condition& condition : waiting_) {
        if (condition.reads.contains(node.reg)) consider(scan_by(*condition.expr, node));
      }
    }
    return best;
  }

  const BoundRel* best_rel() const {
    const BoundRel* best = nullptr;
    double most = 0;
    for (const BoundRel& rel : pattern_.rels) {
      if (!pending_.contains(rel.reg) || (!is_known(rel.left) && !is_known(rel.right)) ||
          is_awaited(pattern_.nodes[rel.left]) || is_awaited(pattern_.nodes[rel.right]) ||
          !is_ready(rel.properties))
        continue;
      const double merit =
          (is_closed(rel) ? 1000
                          : tests_of(pattern_.nodes[is_known(rel.left) ? rel.right : rel.left])) +
          (rel.hops ? 1 : 100);
      if (merit > most) best = &rel;
      most = std::max(most, merit);
    }
    return best;
  }

  void expand(const BoundRel& rel) {
    const bool reversed = !is_known(rel.left);
    const Direction direction = !reversed || rel.direction == Direction::both ? rel.direction
                                : rel.direction == Direction::out             ? Direction::in
                                                                              : Direction::out;
    step::Expand made{&rel,
                      &pattern_.nodes[reversed ? rel.right : rel.left],
                      &pattern_.nodes[reversed ? rel.left : rel.right],
                      direction,
                      reversed,
                      is_closed(rel)};
    for (const BoundRel& other : pattern_.rels) {
      const auto shares_type = [&](const Name& type) {
        return std::ranges::count(other.types, type.text, &Name::text) > 0;
      };
      const bool may_be_same =
          &other != &rel && pattern_.nodes[other.left].graph == made.from->graph &&
          (rel.types.empty() || other.types.empty() || std::ranges::any_of(rel.types, shares_type));
      if (may_be_same && pending_.contains(other.reg))
        made.keeps_rel = true;
      else if (may_be_same)
        made.earlier.push_back(other.reg);
    }
    made.keeps_rel |= query_.is_read[rel.reg];
    made.reaches = rel.hops && rel.hops->least <= 1 && rel.shortest == Shortest::no &&
                   !made.keeps_rel && ignores_repeats(next_);
    pending_.erase(rel.reg);
    pending_.erase(made.to->reg);
    steps_.emplace_back(std::move(made));
  }

  const BoundPattern& pattern_;
  const BoundClause* next_;
  const BoundQuery& query_;
  std::span<const Graph* const> graphs_;
  std::vector<Step>& steps_;
  std::set<Register> pending_;
  std::vector<Condition> waiting_;
};

}  // namespace

void plan_pattern(const BoundPattern& pattern, const BoundClause* next, const BoundQuery& query,
                  std::span<const Graph* const> graphs, Plan& plan) {
  PatternPlanner(pattern, next, query, graphs, plan).run();
}

}  // namespace varve::query
