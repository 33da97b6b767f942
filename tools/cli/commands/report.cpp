#include <fmt/format.h>

#include <iostream>
#include "src/io/output_file.h"
#include "storage/util/text.h"
#include "tools/cli/algorithm_flags.h"
#include "tools/cli/command.h"
#include "tools/cli/command_line.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/selection.h"
#include "varve/report.h"

namespace varve::cli {
namespace {

std::vector<Key> keys_of(const Arguments& arguments) {
  const auto keys = arguments.all("--vertex");
  return {keys.begin(), keys.end()};
}

ReportRun report_run_of(const std::string& text) {
  const Arguments arguments = parse_run_text(text);
  if (arguments.has("--changes"))
    throw usage_error("a report's --run does not take --changes", "leave it out");
  ReportRun run{.algorithm = algorithm_of(arguments),
                .title = storage::printable(text),
                .vertices = keys_of(arguments),
                .options = run_options_of(arguments)};
  run.top = selection_of(arguments).is_summary()
                ? 0
                : arguments.count("--top", 1, UINT64_MAX).value_or(run.top);
  return run;
}

void write_report(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::string file = arguments.required("--output", "name the page, as in -o history.html");
  ReportOptions options{.range = range_of(arguments),
                        .vertices = keys_of(arguments),
                        .title = arguments.text("--title"),
                        .progress = context.progress()};
  for (const std::string& text : arguments.all("--run"))
    options.runs.push_back(report_run_of(text));
  const Database database = context.open();
  defer_interrupts();
  Report made;
  const auto write = [&](std::ostream& out) {
    io::write_out(out, (made = report(database, options)).html);
  };
  file == "-" ? write(std::cout) : io::OutputFile(file, write).publish();
  context.say_notes(made.notes);
  context.say(
      fmt::format("Wrote {}, of {}.", storage::printable(file), bytes_text(made.html.size())));
}

}  // namespace

Command report_command() {
  return {
      "report",
      "Write a page to look at the history with",
      {{"RANGE", "", "A range, or a version with its whole line (default: HEAD)"},
       {"--all", "", "The same as ::HEAD"},
       {"--run", "'ALGORITHM FLAGS'", "Chart its summary and its leading vertices; repeatable",
        Parameter::Count::many},
       {"--vertex", "KEY", "Follow this vertex through time; repeatable", Parameter::Count::many},
       {"--title", "TEXT", "What the page calls the graph (default: the name of its folder)"},
       {"-o,--output", "FILE", "The page"}},
      {"varve report --run pagerank --run wcc -o history.html",
       "varve report HEAD~90::HEAD --vertex ann -o ann.html"},
      write_report};
}

}  // namespace varve::cli
