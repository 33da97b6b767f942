#include <fmt/core.h>
#include "storage/util/text.h"
#include "tools/cli/algorithm_flags.h"
#include "tools/cli/querying.h"
#include "tools/cli/selection.h"

namespace varve::cli {
namespace {

using Difference = AnswerChange::Difference;

/// One side of the differences: a lone value as it is, and else "name=value" for the first few.
Value answer_cell(const std::vector<Difference>& differences, Value Difference::*side, bool lone) {
  constexpr std::size_t kMostShown = 10;
  if (lone) return differences.front().*side;
  std::string text;
  for (const Difference& difference :
       std::span(differences).first(std::min(kMostShown, differences.size()))) {
    text += fmt::format("{}{}={}", text.empty() ? "" : " ", difference.name.to_string(),
                        (difference.*side).to_string());
  }
  if (differences.size() > kMostShown)
    text += fmt::format(" and {} more", differences.size() - kMostShown);
  return text;
}

/// The summary's columns that count, each with its position.
std::vector<std::pair<std::string, std::size_t>> watched_columns(const Arguments& arguments,
                                                                 const Algorithm& algorithm) {
  if (!arguments.has("--summary")) {
    if (arguments.has("--only"))
      throw usage_error("--only picks a column of a summary", "add --summary to the run");
    return {};
  }
  std::vector<std::pair<std::string, std::size_t>> columns;
  for (const std::string& name : summary_columns(algorithm))
    columns.emplace_back(name, columns.size());
  if (const auto only = arguments.choice("--only", columns)) return {columns[*only]};
  return columns;
}

/// `search(print)` returns its number of runs.
void print_changes(Context& context, const std::function<bool(const AnswerChange&)>& is_lone,
                   const std::function<std::uint64_t(const BisectCallback&)>& search) {
  const auto table = context.table({"version", "time", "before", "after"});
  bool found = false;
  const std::uint64_t runs = search([&](const AnswerChange& change) {
    table->add({context.id_text(change.version.id), change.version.time,
                answer_cell(change.differences, &Difference::before, is_lone(change)),
                answer_cell(change.differences, &Difference::after, is_lone(change))});
    found = true;
  });
  context.clear_progress();
  table->finish();
  context.say(fmt::format("Ran on {}.", storage::counted(runs, "version")));
  if (!found)
    context.say(context.arguments().has("--scan")
                    ? "note: the answer never changes"
                    : "note: no change was found; --scan also finds one that was undone later");
}

void bisect_query(Context& context, const std::string& range) {
  const Arguments& arguments = context.arguments();
  QueryOptions options = query_options_of(context);
  if (arguments.has("--over") || arguments.has("--only"))
    throw usage_error("with a query, bisect takes neither --over nor --only",
                      "put the range before '--', and return only the columns to watch");
  options.over = range;
  const auto is_lone = [](const AnswerChange& change) {
    return change.differences.size() == 1 &&
           !change.differences[0].name.to_string().starts_with('[');
  };
  print_changes(context, is_lone, [&](const BisectCallback& print) {
    return context.open().bisect_query(arguments.text("TEXT"), options, print,
                                       arguments.has("--scan"));
  });
}

void bisect(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::string range = arguments.has("RANGE") ? range_of(arguments) : "::HEAD";
  if (arguments.has("TEXT")) return bisect_query(context, range);
  const Algorithm algorithm = algorithm_of(arguments);
  for (const char* flag : {"--save", "--branch", "--message", "--author", "--date", "--collapse",
                           "--engine", "--changes", "--repair", "--explain"}) {
    if (arguments.has(flag))
      throw usage_error(fmt::format("bisect does not take {}", flag), "leave it out");
  }
  engines::Selection selection = selection_of(arguments);
  const auto columns = watched_columns(arguments, algorithm);
  const auto answer_of = [&](const Result& result) {
    Answer answer = selection.answer(algorithm, result);
    if (columns.size() == 1) answer = {answer[columns[0].second]};
    return answer;
  };

  const bool lone = columns.size() == 1 || arguments.all("--vertex").size() == 1;
  RunStats stats;
  print_changes(
      context, [&](const AnswerChange&) { return lone; },
      [&](const BisectCallback& print) {
        return (stats = context.open().bisect(
                    algorithm, range, print,
                    {answer_of, arguments.has("--scan"), run_options_of(context)}))
            .versions;
      });
  if (stats.versions > 0) context.say_notes(selection.notes());
  report_run(context, arguments, stats);
}

}  // namespace

Command bisect_command() {
  return {"bisect",
          "Find a version at which an algorithm's or a query's answer changed",
          {{"RANGE", "", "The versions to search (default: ::HEAD)"},
           {"--all", "", "The same as ::HEAD"},
           {"--scan", "", "Run on every version, and list every change"},
           {"--only", "COLUMN", "With --summary: watch this column alone"}},
          {"varve bisect ::HEAD -- run bfs --source ann --vertex bob",
           "varve bisect HEAD~30::HEAD --scan --only components -- run wcc --summary"},
          bisect,
          {run_command(), query_command()}};
}

}  // namespace varve::cli
