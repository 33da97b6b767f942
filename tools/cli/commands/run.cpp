#include <fmt/core.h>
#include <unistd.h>

#include <set>

#include "engines/stopwatch.h"
#include "storage/util/text.h"
#include "tools/cli/algorithm_flags.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

/// Turns each version's result into the rows that the flags ask for.
class ResultPrinter {
 public:
  ResultPrinter(Context& context, const Algorithm& algorithm)
      : context_(context),
        summary_(context.arguments().has("--summary")),
        top_(context.arguments().count("--top", 1, UINT64_MAX)) {
    for (const std::string& key : context.arguments().all("--vertex")) vertices_.emplace(key);
    if (int{summary_} + int{top_.has_value()} + int{!vertices_.empty()} > 1) {
      throw usage_error("--summary, --top and --vertex exclude each other", "keep one of them");
    }
    unseen_ = vertices_;
    std::vector<std::string> columns = {"version", "time", summary_ ? "vertices" : "vertex",
                                        summary_ ? "edges" : "value"};
    if (summary_) std::ranges::copy(summary_columns(algorithm), std::back_inserter(columns));
    table_ = context.table(std::move(columns));
  }

  void print(const Version& version, const Result& result) {
    row_ = {context_.id_text(version.id), version.time.to_string(), version.vertex_count,
            version.edge_count};
    if (summary_) {
      std::ranges::copy(result.summary(), std::back_inserter(row_));
      table_->add(row_);
    } else if (top_) {
      for (const auto& [key, value] : result.top(*top_)) add(key, value);
    } else if (vertices_.empty()) {
      result.for_each([&](const Key& key, const Value& value) { add(key, value); });
    }
    for (const Key& key : vertices_) {
      const auto value = result.find(key);
      if (!value) continue;
      add(key, *value);
      unseen_.erase(key);
    }
  }

  void finish() {
    context_.clear_progress();
    table_->finish();
    for (const Key& key : unseen_)
      context_.say(fmt::format("note: none of these versions has the vertex {}",
                               storage::in_quotes(key.to_string())));
  }

 private:
  void add(const Key& key, const Value& value) {
    row_[2] = Value(key);
    row_[3] = value;
    table_->add(row_);
  }

  Context& context_;
  bool summary_;
  std::optional<std::uint64_t> top_;
  std::set<Key> vertices_;
  std::set<Key> unseen_;
  std::unique_ptr<io::TableWriter> table_;
  std::vector<Value> row_;
};

void run(Context& context) {
  const Arguments& arguments = context.arguments();
  const Algorithm algorithm = algorithm_of(arguments);
  const std::string range = range_of(arguments);
  ResultPrinter printer(context, algorithm);
  RunOptions options;
  options.engine =
      arguments
          .choice<Engine>("--engine", {{"auto", Engine::automatic}, {"traveler", Engine::traveler}})
          .value_or(options.engine);
  // Rows that stream to the terminal would run into the bar.
  if (context.is_table() || ::isatty(STDOUT_FILENO) == 0) options.progress = context.progress();

  engines::Stopwatch clock;
  const Database database = context.open();
  const double opening = clock.lap();
  const RunStats stats = database.run(
      algorithm, range,
      [&](const Version& version, const Result& result) { printer.print(version, result); },
      options);
  clock.lap();
  printer.finish();
  for (const std::string& note : stats.notes) context.say("note: " + note);
  if (!arguments.has("--timings")) return;
  context.say(
      fmt::format("engine: {}\nopen: {:.6f}\nswitch: {:.6f}\ncompute: {:.6f}\noutput: {:.6f}",
                  stats.engine, opening + stats.open_seconds, stats.switch_seconds,
                  stats.compute_seconds, stats.output_seconds + clock.lap()));
}

}  // namespace

Command run_command() {
  using Count = Parameter::Count;
  std::vector<Parameter> parameters = {
      {"ALGORITHM", "", "pagerank, bfs, sssp, wcc or degree", Count::required},
      {"RANGE", "", "A version, or a range of them: HEAD"},
      {"--all", "", "The same as ::HEAD"},
      {"--top", "K", "Only the K largest values of each version"},
      {"--vertex", "KEY", "Only this vertex; repeatable", Count::many},
      {"--summary", "", "One row for each version"},
      {"--engine", "NAME", "auto or traveler"}};
  std::ranges::copy(algorithm_parameters(), std::back_inserter(parameters));
  return {"run",
          "Run an algorithm on one version, or on many",
          std::move(parameters),
          {"varve run pagerank --all --top 3", "varve run wcc HEAD~30::HEAD --summary",
           "varve run sssp main,what-if --source depot --vertex harbour"},
          run};
}

}  // namespace varve::cli
