#include "tools/cli/selection.h"

#include <fmt/core.h>
#include <unistd.h>
#include "storage/util/text.h"

namespace varve::cli {

std::vector<Parameter> selection_parameters() {
  return {{"--top", "K", "Only the K largest values of each version"},
          {"--vertex", "KEY", "Only this vertex; repeatable", Parameter::Count::many},
          {"--summary", "", "One row for each version"},
          {"--type", "TYPE", "Only the edges of this type; repeatable", Parameter::Count::many},
          {"--engine", "NAME", "auto, traveler or kairos"},
          {"--memory", "SIZE", "The budget for what is kept for other versions, as in 2GiB"},
          {"--collapse", "EPS", "kairos: take states this close as equal, for speed"}};
}

RunOptions run_options_of(Context& context) {
  RunOptions options;
  options.engine = context.arguments()
                       .choice<Engine>("--engine", {{"auto", Engine::automatic},
                                                    {"traveler", Engine::traveler},
                                                    {"kairos", Engine::kairos}})
                       .value_or(options.engine);
  options.edge_types = context.arguments().all("--type");
  options.memory_bytes = context.arguments().bytes("--memory").value_or(0);
  options.collapse = context.arguments().share("--collapse").value_or(0);
  // Rows that stream to the terminal would run into the bar.
  if (context.is_table() || ::isatty(STDOUT_FILENO) == 0) options.progress = context.progress();
  return options;
}

void report_run(Context& context, const RunStats& stats) {
  for (const std::string& note : stats.notes) context.say("note: " + note);
  if (context.arguments().has("--collapse"))
    context.say(fmt::format("note: the largest difference that collapsing ignored was {:.3g}",
                            stats.collapse_loss));
  if (!context.arguments().has("--timings")) return;
  context.say(fmt::format(
      "engine: {}\nopen: {:.6f}\nswitch: {:.6f}\ncompute: {:.6f}\noutput: {:.6f}", stats.engine,
      stats.open_seconds, stats.switch_seconds, stats.compute_seconds, stats.output_seconds));
}

Selection::Selection(const Arguments& arguments)
    : summary_(arguments.has("--summary")), top_(arguments.count("--top", 1, UINT64_MAX)) {
  for (const std::string& key : arguments.all("--vertex")) vertices_.emplace(key);
  if (int{summary_} + int{top_.has_value()} + int{!vertices_.empty()} > 1) {
    throw usage_error("--summary, --top and --vertex exclude each other", "keep one of them");
  }
  unseen_ = vertices_;
}

void Selection::for_each(const Result& result,
                         const std::function<void(const Key&, const Value&)>& visit) {
  if (top_) {
    for (const auto& [key, value] : result.top(*top_)) visit(key, value);
  } else if (vertices_.empty()) {
    result.for_each(visit);
  }
  for (const Key& key : vertices_) {
    const auto value = result.find(key);
    if (!value) continue;
    visit(key, *value);
    unseen_.erase(key);
  }
}

void Selection::report_unseen(Context& context) const {
  for (const Key& key : unseen_)
    context.say("note: none of these versions has the vertex " +
                storage::in_quotes(key.to_string()));
}

}  // namespace varve::cli
