#include "engines/stopwatch.h"
#include "tools/cli/algorithm_flags.h"
#include "tools/cli/clustering.h"
#include "tools/cli/merging.h"
#include "tools/cli/run_table.h"
#include "tools/cli/selection.h"

namespace varve::cli {
namespace {

/// The branch that --save writes to, or nothing for the current one.
std::string branch_to_save(const Arguments& arguments, const Database& database) {
  std::string range = range_of(arguments);
  if (range == "HEAD") return arguments.text("--branch");
  if (database.branches().contains(range) && arguments.text("--branch", range) == range)
    return range;
  throw usage_error("--save works only at the head of a branch",
                    "name one branch, or make one there with 'varve branch NAME REV'");
}

RunStats run_and_save(Context& context, Database& database, const Algorithm& algorithm,
                      const ResultCallback& print, const RunOptions& options) {
  SaveOptions save{write_options_of(context.arguments()), options};
  save.write.branch = branch_to_save(context.arguments(), database);
  const auto [version, stats] =
      database.save(algorithm, context.arguments().text("--save"), print, save);
  context.say(version ? "Committed " + version_text(*version) + "."
                      : "Those values are there already, so no version was made.");
  return stats;
}

void run(Context& context) {
  const bool saves = context.arguments().has("--save");
  for (const char* flag : {"--branch", "--message", "--author", "--date"}) {
    if (!saves && context.arguments().has(flag))
      throw usage_error(std::string(flag) + " is for --save",
                        "add --save PROPERTY, or leave it out");
  }
  if (context.arguments().text("--engine") == "csm") return run_on_cluster(context);
  const Algorithm algorithm = algorithm_of(context.arguments());
  const std::string range = range_of(context.arguments());
  RunTable table(context, algorithm);
  const RunOptions options = run_options_of(context);
  const ResultCallback print = table.printer();

  engines::Stopwatch clock;
  Database database = context.open();
  table.show_names_in(range, database);
  const double opening = clock.lap();
  RunStats stats = saves ? run_and_save(context, database, algorithm, print, options)
                         : database.run(algorithm, range, print, options);
  clock.lap();
  table.finish();
  stats.open_seconds += opening;
  stats.output_seconds += clock.lap();

  report_run(context, context.arguments(), stats);
}

}  // namespace

Command run_command() {
  std::vector<Parameter> parameters = {
      {"ALGORITHM", "",
       "pagerank, tunkrank, bfs, sssp, wcc, scc, triangles, kcore, lcc, cdlp, matching or degree",
       Parameter::Count::required},
      {"RANGE", "", "A version, or a range of them (default: HEAD)"},
      {"--all", "", "The same as ::HEAD"}};
  std::ranges::copy(selection_parameters(), std::back_inserter(parameters));
  std::ranges::copy(algorithm_parameters(), std::back_inserter(parameters));
  std::ranges::copy(cluster_parameters(), std::back_inserter(parameters));
  parameters.push_back(
      {"--save", "PROPERTY", "Also commit each vertex's value, at a branch's head"});
  return {"run",
          "Run an algorithm on one version, or on many",
          with_write_parameters(std::move(parameters)),
          {"varve run pagerank --all --top 3", "varve run wcc HEAD~30::HEAD --summary",
           "varve run sssp main,what-if --source depot --vertex harbour",
           "varve run pagerank --engine csm --ranks 4 --top 3"},
          run};
}

}  // namespace varve::cli
