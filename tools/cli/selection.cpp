#include "tools/cli/selection.h"

#include <fmt/core.h>
#include <unistd.h>
#include "storage/util/text.h"
#include "tools/cli/clustering.h"

namespace varve::cli {

std::vector<Parameter> selection_parameters() {
  return {{"--top", "K", "Only the K largest values of each version"},
          {"--vertex", "KEY", "Only this vertex; repeatable", Parameter::Count::many},
          {"--summary", "", "One row for each version"},
          {"--changes", "", "Only the values that differ from the version before"},
          {"--type", "TYPE", "Only the edges of this type; repeatable", Parameter::Count::many},
          {"--engine", "NAME", "auto, traveler, kairos, incremental, or for run itself csm"},
          {"--explain", "", "Say which engines ran, and why"},
          {"--repair", "WHEN", "incremental: auto, always, or never (run afresh)"},
          {"--memory", "SIZE", "The budget for what is kept for other versions, as in 2GiB"},
          {"--collapse", "EPS", "kairos: take states this close as equal, for speed"}};
}

RunOptions run_options_of(const Arguments& arguments) {
  for (const Parameter& flag : cluster_parameters()) {
    if (arguments.has(flag.names))
      throw usage_error(flag.names + " is for the csm engine",
                        "use it in 'varve run --engine csm', or leave it out");
  }
  RunOptions options;
  options.engine = arguments
                       .choice<Engine>("--engine", {{"auto", Engine::automatic},
                                                    {"traveler", Engine::traveler},
                                                    {"kairos", Engine::kairos},
                                                    {"incremental", Engine::incremental}})
                       .value_or(options.engine);
  options.edge_types = arguments.all("--type");
  options.memory_bytes = arguments.bytes("--memory").value_or(0);
  options.collapse = arguments.share("--collapse").value_or(0);
  options.repair = arguments
                       .choice<Repair>("--repair", {{"auto", Repair::automatic},
                                                    {"always", Repair::always},
                                                    {"never", Repair::never}})
                       .value_or(options.repair);
  return options;
}

RunOptions run_options_of(Context& context) {
  RunOptions options = run_options_of(context.arguments());
  // Rows that stream to the terminal would run into the bar.
  if (context.is_table() || ::isatty(STDOUT_FILENO) == 0) options.progress = context.progress();
  return options;
}

void report_run(Context& context, const Arguments& arguments, const RunStats& stats) {
  context.say_notes(stats.notes);
  for (const std::string& line :
       arguments.has("--explain") ? stats.explanation : std::vector<std::string>())
    context.say("explain: " + line);
  if (arguments.has("--collapse"))
    context.say(fmt::format("note: the largest difference that collapsing ignored was {:.3g}",
                            stats.collapse_loss));
  if (!arguments.has("--timings")) return;
  context.say(fmt::format(
      "engine: {}\nopen: {:.6f}\nswitch: {:.6f}\ncompute: {:.6f}\noutput: {:.6f}", stats.engine,
      stats.open_seconds, stats.switch_seconds, stats.compute_seconds, stats.output_seconds));
}

engines::Selection selection_of(const Arguments& arguments) {
  const auto keys = arguments.all("--vertex");
  return engines::Selection({arguments.has("--summary"),
                             arguments.has("--changes"),
                             arguments.count("--top", 1, UINT64_MAX),
                             {keys.begin(), keys.end()}});
}

}  // namespace varve::cli
