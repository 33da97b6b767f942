#include "engines/stopwatch.h"
#include "tools/cli/algorithm_flags.h"
#include "tools/cli/selection.h"

namespace varve::cli {
namespace {

std::vector<std::string> result_columns(const Algorithm& algorithm, const Selection& selection) {
  if (!selection.is_summary()) return {"version", "time", "vertex", "value"};
  auto columns = summary_columns(algorithm);
  columns.insert(columns.begin(), {"version", "time", "vertices", "edges"});
  return columns;
}

void run(Context& context) {
  const Algorithm algorithm = algorithm_of(context.arguments());
  const std::string range = range_of(context.arguments());
  Selection selection(context.arguments());
  const RunOptions options = run_options_of(context);
  const auto table = context.table(result_columns(algorithm, selection));
  const auto print = [&](const Version& version, const Result& result) {
    std::vector<Value> row = {context.id_text(version.id), version.time.to_string(),
                              version.vertex_count, version.edge_count};
    if (selection.is_summary()) {
      std::ranges::copy(result.summary(), std::back_inserter(row));
      return table->add(row);
    }
    selection.for_each(result, [&](const Key& key, const Value& value) {
      row[2] = Value(key);
      row[3] = value;
      table->add(row);
    });
  };

  engines::Stopwatch clock;
  const Database database = context.open();
  const double opening = clock.lap();
  RunStats stats = database.run(algorithm, range, print, options);
  clock.lap();
  context.clear_progress();
  table->finish();
  stats.open_seconds += opening;
  stats.output_seconds += clock.lap();
  selection.report_unseen(context);
  report_run(context, stats);
}

}  // namespace

Command run_command() {
  std::vector<Parameter> parameters = {
      {"ALGORITHM", "", "pagerank, bfs, sssp, wcc or degree", Parameter::Count::required},
      {"RANGE", "", "A version, or a range of them: HEAD"},
      {"--all", "", "The same as ::HEAD"}};
  std::ranges::copy(selection_parameters(), std::back_inserter(parameters));
  std::ranges::copy(algorithm_parameters(), std::back_inserter(parameters));
  return {"run",
          "Run an algorithm on one version, or on many",
          std::move(parameters),
          {"varve run pagerank --all --top 3", "varve run wcc HEAD~30::HEAD --summary",
           "varve run sssp main,what-if --source depot --vertex harbour"},
          run};
}

}  // namespace varve::cli
