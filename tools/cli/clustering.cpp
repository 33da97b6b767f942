#include "tools/cli/clustering.h"

#include <fmt/format.h>

#include "storage/util/text.h"
#include "tools/cli/algorithm_flags.h"
#include "tools/cli/connecting.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/partition_flags.h"
#include "tools/cli/run_table.h"
#include "tools/cli/selection.h"

namespace varve::cli {

std::vector<Parameter> worker_parameters() {
  return with_connect_parameters(
      {{"--from", "ADDRESS", "csm: get the graph from this replica"},
       {"--partition", "METHOD", "csm: grid, hybrid, ginger or hot-cold (default: ginger)"},
       {"--hot-parts", "N", "csm, hot-cold: how many parts are hot (default: a fifth)"},
       {"--parts", "N", "csm: parts to cut into (default: the checkpoint's, else the ranks)"},
       {"--sync", "MODE", "csm: csm, or bsp to wait for each round"},
       {"--local", "MODE", "csm: async or sync, within a part (default: async, but sync with bsp)"},
       {"--switching", "MODE", "csm: eager or deferred (default: eager)"},
       {"--checkpoint", "FOLDER", "csm: keep the parts' states here, and go on from them"},
       {"--checkpoint-every", "SPAN", "csm: between checkpoints (default: 30s)"}});
}

std::vector<Parameter> cluster_parameters() {
  std::vector<Parameter> parameters = {
      {"--ranks", "N", "csm: processes to start (default: 2)"},
      {"--hosts", "A,B", "csm: where to start them (default: here)"},
      {"--heat", "FILE", "csm, hot-cold: from 'varve heat'"},
      {"--restarts", "N", "csm: how often to start again after a rank has died (default: 3)"},
      {"--restart-ranks", "N", "csm: on how many ranks (default: as before)"}};
  std::ranges::copy(worker_parameters(), std::back_inserter(parameters));
  return parameters;
}

ClusterOptions cluster_options_of(Context& context) {
  const Arguments& arguments = context.arguments();
  for (const char* flag : {"--save", "--repair", "--collapse", "--memory"}) {
    if (arguments.has(flag))
      throw usage_error(fmt::format("the csm engine does not take {}", flag),
                        "leave it out, or choose another engine");
  }
  const auto number = [&](const char* flag, unsigned least, unsigned otherwise) {
    return static_cast<unsigned>(arguments.count(flag, least, 4096).value_or(otherwise));
  };
  const ClusterOptions usual;
  ClusterOptions options{
      .ranks = number("--ranks", 1, usual.ranks),
      .threads = number("--threads", 1, 0),
      .parts = number("--parts", 1, 0),
      .method = partition_method_of(arguments, "--partition").value_or(usual.method),
      .hot_parts = number("--hot-parts", 1, 0),
      .heat = heat_of(arguments),
      .edge_types = arguments.all("--type"),
      .bulk_synchronous =
          arguments.choice<bool>("--sync", {{"csm", false}, {"bsp", true}}).value_or(false),
      .locally_asynchronous = arguments.choice<bool>("--local", {{"async", true}, {"sync", false}}),
      .deferred_switching =
          arguments.choice<bool>("--switching", {{"eager", false}, {"deferred", true}})
              .value_or(false),
      .checkpoint = arguments.text("--checkpoint"),
      .checkpoint_every = arguments.duration("--checkpoint-every").value_or(usual.checkpoint_every),
      .restarts = number("--restarts", 0, usual.restarts),
      .restart_ranks = number("--restart-ranks", 1, 0),
      .connect = connection_of(arguments)};
  if (options.heat && options.method != PartitionMethod::hot_cold)
    throw usage_error("--heat is for a hot-cold cut", "add --partition hot-cold");
  if (const std::string hosts = arguments.text("--hosts"); !hosts.empty()) {
    for (const std::string_view host : storage::split(hosts, ',')) options.hosts.emplace_back(host);
  }
  return options;
}

void print_cluster_run(Context& context, const std::optional<Algorithm>& algorithm,
                       const std::function<ClusterStats(const ResultCallback&)>& run) {
  RunTable table(context, algorithm.value_or(Wcc()));
  if (table.is_summary() && !algorithm)
    throw usage_error("a worker's own program has no summary", "use --top or --vertex");
  const ClusterStats stats = run(table.printer());
  table.finish();
  report_run(context, context.arguments(), stats);
  if (context.arguments().has("--timings"))
    context.say(fmt::format("rounds: {}\nbytes: {}\nrank_memory: {}", stats.rounds, stats.bytes,
                            stats.peak_bytes));
}

void run_on_cluster(Context& context) {
  const Arguments& arguments = context.arguments();
  const std::string name = arguments.text("ALGORITHM");
  const auto algorithm =
      name.find('/') == std::string::npos ? std::optional(algorithm_of(arguments)) : std::nullopt;
  for (const Parameter& flag : algorithm_parameters()) {
    if (!algorithm && arguments.has(flag.names))
      throw usage_error("a worker's own program does not take " + flag.names, "leave it out");
  }
  const DistributedProgram program =
      algorithm ? DistributedProgram(*algorithm) : std::filesystem::path(name);
  ClusterOptions options = cluster_options_of(context);
  options.connect.progress = context.progress();
  defer_interrupts();
  print_cluster_run(context, algorithm, [&](const ResultCallback& print) {
    return arguments.has("--from")
               ? run_distributed(arguments.text("--from"), program, range_of(arguments), print,
                                 options)
               : run_distributed(context.open(), program, range_of(arguments), print, options);
  });
}

}  // namespace varve::cli
