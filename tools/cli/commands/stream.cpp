#include <algorithm>
#include <deque>
#include <iostream>

#include <fmt/format.h>

#include "tools/cli/algorithm_flags.h"
#include "tools/cli/command.h"
#include "tools/cli/command_line.h"
#include "tools/cli/import_flags.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/selection.h"
#include "varve/stream.h"

namespace varve::cli {
namespace {

/// One --run of a stream.
struct StreamedRun {
  explicit StreamedRun(const std::string& typed)
      : text(typed),
        arguments(parse_run_text(typed)),
        algorithm(algorithm_of(arguments)),
        selection(selection_of(arguments)),
        columns(selection.columns(algorithm)) {}

  std::string text;
  Arguments arguments;
  Algorithm algorithm;
  engines::Selection selection;
  std::vector<std::string> columns;
  std::unique_ptr<io::TableWriter> table;
};

/// Prints the rows of several runs. CSV has one header, so there they share the columns of all.
class StreamPrinter {
 public:
  explicit StreamPrinter(Context& context) : context_(context) {
    for (const std::string& text : context.arguments().all("--run")) {
      for (const std::string& column : runs.emplace_back(text).columns) {
        if (std::ranges::count(all_columns_, column) == 0) all_columns_.push_back(column);
      }
    }
    if (runs.size() > 1) all_columns_.emplace_back("run");
    if (context.style().format == io::TableFormat::csv && !runs.empty())
      shared_ = context.table(all_columns_);
  }

  std::deque<StreamedRun> runs;

  void print(StreamedRun& run, const Version& version, const Result& result) {
    std::vector<std::string> columns = run.columns;
    if (runs.size() > 1) columns.emplace_back("run");
    if (!shared_ && !run.table) run.table = context_.table(columns);
    run.selection.for_each_row(
        context_.version_cells(version), version, result, [&](std::vector<Value> row) {
          if (runs.size() > 1) row.emplace_back(run.text);
          if (!shared_) return run.table->add(row);
          std::vector<Value> wide(all_columns_.size());
          for (std::size_t i = 0; i < row.size(); ++i)
            wide[static_cast<std::size_t>(std::ranges::find(all_columns_, columns[i]) -
                                          all_columns_.begin())] = row[i];
          shared_->add(wide);
        });
    if (!shared_ && !context_.is_table()) run.table->finish();
  }

  void flush() {
    if (shared_) shared_->finish();
    for (StreamedRun& run : runs) {
      if (run.table) std::exchange(run.table, nullptr)->finish();
    }
  }

 private:
  Context& context_;
  std::vector<std::string> all_columns_;
  std::unique_ptr<io::TableWriter> shared_;
};

void stream_rows(Context& context) {
  const Arguments& arguments = context.arguments();
  StreamOptions options{import_options_of(arguments)};
  if (options.rows.files.empty()) options.rows.files = {"-"};
  if (arguments.has("--dry-run")) return context.print(Import(options.rows).describe());
  options.batch = arguments.count("--batch", 1, 1'000'000'000).value_or(options.batch);
  options.interval = arguments.duration("--interval").value_or(options.interval);
  options.follow = !arguments.has("--no-follow");
  options.restart = arguments.has("--restart");
  options.should_stop = [] { return pending_interrupt() != 0; };

  StreamPrinter printer(context);
  for (StreamedRun& run : printer.runs) {
    options.runs.push_back(
        {run.algorithm,
         [&](const Version& version, const Result& result) { printer.print(run, version, result); },
         run_options_of(run.arguments)});
  }
  options.on_batch = [&](const ImportSummary& batch) {
    if (batch.versions > 0) printer.flush();
    say_remarks(context, batch);
  };

  const auto run = [&](Database& database) {
    const StreamSummary summary = database.stream(options);
    printer.flush();
    say_totals(context, "Streamed", summary.total, summary.skipped_rows);
    for (std::size_t i = 0; i < summary.runs.size(); ++i) {
      Arguments both = printer.runs[i].arguments;
      both.add(arguments);
      report_run(context, both, summary.runs[i]);
    }
  };
  const auto folder = context.database_folder();
  if (!Database::exists(folder))
    return Context::create(folder, options.rows.directed.value_or(true), run);
  defer_interrupts();
  Database database = Database::open(folder);
  run(database);
}

}  // namespace

Command stream_command() {
  return {"stream",
          "Commit rows as they arrive, and keep algorithms current",
          with_import_parameters(
              {{"FILE", "", "A file that may grow, or a pipe (default: - (standard input))"},
               {"--batch", "N", "Commit once this many rows wait (default: 100000)"},
               {"--interval", "SPAN",
                "Or once a row has waited this long, as in 200ms or 5m (default: 1s)"},
               {"--run", "'ALGORITHM FLAGS'", "Print this for each version; repeatable",
                Parameter::Count::many},
               {"--no-follow", "", "Stop at the end of the file, and do not wait for it to grow"},
               {"--restart", "", "Take the file from its first row, whatever the branch has"},
               {"--explain", "", "At the end, say how each --run was kept current"}}),
          {"varve stream payments.csv --run 'wcc --summary'",
           "tail -f log | varve stream --batch 1000 --run 'pagerank --top 3'",
           "varve stream messages.txt --time 3 --every 1h --window 7d --run 'bfs --source ann "
           "--changes'"},
          stream_rows};
}

}  // namespace varve::cli
