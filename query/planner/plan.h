// How a query runs: a pipeline of steps, each of which passes rows to the next. They point into the
// BoundQuery.
#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "query/binder/bound.h"

namespace varve::query {

struct Plan;

namespace step {

struct Scan {
  enum class By { key, index, label, nothing };  // The most selective first.
  const BoundNode* node;
  By by = By::nothing;
  Name name = {};
  const BoundExpr* value = nullptr;
  bool is_list = false;  ///< The value is a list of them.
};

/// Takes a node that was bound before into the pattern's version.
struct Enter {
  const BoundNode* node;
};

struct Expand {
  const BoundRel* rel;
  const BoundNode* from;
  const BoundNode* to;
  Direction direction;
  bool reversed;  ///< It runs from the right end to the left.
  bool into;      ///< Both ends are known.
  bool keeps_rel = false;
  /// Only which nodes are reached matters, and not along how many paths.
  bool reaches = false;
  std::vector<Register> earlier = {};  ///< Rels of the pattern that it must not take again.
};

struct MakePath {
  const BoundPath* path;
};
struct Filter {
  const BoundExpr* condition;
};
struct Optional {
  const BoundClause* clause;
  std::shared_ptr<const Plan> plan;
};
struct Unwind {
  const Assignment* list;
};
struct Project {
  const BoundClause* clause;
};
/// With `in_runs`, the rows of a group come one after another.
struct Aggregate {
  const BoundClause* clause;
  bool in_runs;
};
struct Distinct {
  const BoundClause* clause;
};
struct Sort {
  const BoundClause* clause;
  std::vector<Register> kept;
};
struct Slice {
  const BoundClause* clause;
};
/// Holds the rows of a scan, so that its filters can run on all threads.
struct Gather {
  Register reg;
};
/// For MERGE, `plan` is its match.
struct Write {
  const BoundClause* clause;
  std::shared_ptr<const Plan> plan;
};
struct Call {
  const BoundClause* clause;
};

}  // namespace step

using Step =
    std::variant<step::Scan, step::Enter, step::Expand, step::MakePath, step::Filter,
                 step::Optional, step::Unwind, step::Project, step::Aggregate, step::Distinct,
                 step::Sort, step::Slice, step::Gather, step::Write, step::Call>;

struct Plan {
  std::vector<Step> steps;
  /// The steps up to this one may run on parts of the first one's nodes, side by side.
  std::optional<std::size_t> joins_at = {};
};

struct PlannedQuery {
  std::vector<Plan> parts;
  std::vector<Plan> subqueries;
};

/// The graphs give estimates only, so the plan holds for any version.
PlannedQuery make_plan(const BoundQuery& query, std::span<const Graph* const> graphs);

/// `next` is the clause that takes the matches, if any.
void plan_pattern(const BoundPattern& pattern, const BoundClause* next, const BoundQuery& query,
                  std::span<const Graph* const> graphs, Plan& plan);

/// A line for each step.
std::vector<std::string> explain(const PlannedQuery& planned, std::string_view text);

}  // namespace varve::query
