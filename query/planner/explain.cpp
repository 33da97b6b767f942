#include <fmt/format.h>

#include "query/planner/plan.h"

namespace varve::query {
namespace {

struct StepText {
  std::string_view text;

  std::string_view of(const BoundExpr& expr) const {
    return text.substr(expr.place.from, expr.place.to - expr.place.from);
  }

  std::string operator()(const step::Scan& scan) const {
    switch (scan.by) {
      case step::Scan::By::key:
        return fmt::format("Look up {} by the key {}", scan.node->text, of(*scan.value));
      case step::Scan::By::index:
        return fmt::format("Look up {} in the index of {}, by {}", scan.node->text, scan.name.text,
                           of(*scan.value));
      case step::Scan::By::label:
        return fmt::format("Scan {} with the label {}", scan.node->text, scan.name.text);
      default: return fmt::format("Scan {} over all nodes", scan.node->text);
    }
  }
  std::string operator()(const step::Enter& enter) const {
    return "Start from " + enter.node->text;
  }
  std::string operator()(const step::Expand& expand) const {
    const char* verb = expand.rel->shortest != Shortest::no ? "Search shortest"
                       : expand.reaches                     ? "Reach"
                       : expand.into                        ? "Check"
                                                            : "Expand";
    return fmt::format("{} from {} to {}, along {}", verb, expand.from->text, expand.to->text,
                       expand.rel->text);
  }
  std::string operator()(const step::MakePath& /*step*/) const { return "Make a path"; }
  std::string operator()(const step::Filter& filter) const {
    return fmt::format("Filter {}", of(*filter.condition));
  }
  std::string operator()(const step::Optional& /*step*/) const { return "Match, or give nulls"; }
  std::string operator()(const step::Unwind& unwind) const {
    return fmt::format("Unwind {}", of(unwind.list->expr));
  }
  std::string operator()(const step::Project& /*step*/) const { return "Compute the columns"; }
  std::string operator()(const step::Aggregate& groups) const {
    return groups.in_runs ? "Aggregate each node's rows in passing" : "Aggregate";
  }
  std::string operator()(const step::Distinct& /*step*/) const { return "Drop repeats"; }
  std::string operator()(const step::Sort& sort) const {
    return sort.clause->limit ? "Keep the first in order" : "Sort";
  }
  std::string operator()(const step::Slice& /*step*/) const { return "Skip and limit"; }
  std::string operator()(const step::Gather& /*step*/) const { return "Gather"; }
  std::string operator()(const step::Write& write) const {
    return write.plan ? "Match, or create" : "Write, once all rows are there";
  }
  std::string operator()(const step::Call& /*step*/) const { return "Call a procedure"; }
};

void add_lines(const Plan& plan, std::string_view text, const std::string& indent,
               std::vector<std::string>& lines) {
  for (std::size_t i = 0; i < plan.steps.size(); ++i) {
    const Step& each = plan.steps[i];
    lines.push_back(
        indent + std::visit(StepText{text}, each) +
        (plan.joins_at == i ? " (on all threads up to here, if the scan is large)" : ""));
    if (const auto* optional = std::get_if<step::Optional>(&each))
      add_lines(*optional->plan, text, indent + "- ", lines);
    if (const auto* write = std::get_if<step::Write>(&each); write != nullptr && write->plan)
      add_lines(*write->plan, text, indent + "- ", lines);
  }
}

}  // namespace

std::vector<std::string> explain(const PlannedQuery& planned, std::string_view text) {
  std::vector<std::string> lines;
  for (const Plan& part : planned.parts) {
    if (!lines.empty()) lines.emplace_back("Union");
    add_lines(part, text, "", lines);
  }
  for (const Plan& subquery : planned.subqueries) {
    lines.emplace_back("Subquery");
    add_lines(subquery, text, "- ", lines);
  }
  return lines;
}

}  // namespace varve::query
