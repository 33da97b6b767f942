#include "tools/cli/planning.h"
#include "tools/cli/algorithm_flags.h"
#include "tools/cli/command_line.h"
#include "tools/cli/interrupts.h"

namespace varve::cli {

std::vector<Parameter> with_plan_parameters(std::vector<Parameter> first) {
  first.insert(
      first.end(),
      {{"--machines", "FILE", "The types to choose from: type, memory_gib, on_demand_price"},
       {"--prices", "FILE...", "Spot prices, as the AWS CLI's JSON or as CSV, or folders of them",
        Parameter::Count::many},
       {"--product", "NAME", "Whose prices count (default: Linux/UNIX)"},
       {"--zone", "NAME", "Only this zone; repeatable", Parameter::Count::many},
       {"--size", "SIZE", "The memory of the whole run, as in 60GiB; else it is measured"},
       {"--max-parts", "N", "The most parts to cut into (default: 4096)"},
       {"--goal", "GOAL", "cost, speed or balanced (default: cost)"},
       {"--market", "KIND", "fixed or auction (default: fixed)"},
       {"--risk", "CHANCE", "That a machine may be taken away in one period (default: 0.25)"},
       {"--interruption-rate", "RATE", "fixed: a machine's interruptions in 30 days, as in 5%"},
       {"--period", "SPAN", "How long a plan stands (default: 1h)"},
       {"--time-limit", "SPAN", "For the solver (default: 10s)"}});
  return first;
}

PlanOptions plan_options_of(const Arguments& arguments) {
  arguments.required("--prices", "name a file of spot prices");
  const auto prices = arguments.all("--prices");
  PlanOptions options{
      arguments.required("--machines",
                         "name a CSV file with the columns type, memory_gib and on_demand_price"),
      {prices.begin(), prices.end()}};
  options.product = arguments.text("--product", options.product);
  options.zones = arguments.all("--zone");
  options.size_bytes = arguments.bytes("--size").value_or(0);
  options.max_parts = static_cast<std::uint32_t>(
      arguments.count("--max-parts", 1, 4096).value_or(options.max_parts));
  options.goal = arguments
                     .choice<Goal>("--goal", {{"cost", Goal::cost},
                                              {"speed", Goal::speed},
                                              {"balanced", Goal::balanced}})
                     .value_or(options.goal);
  options.market =
      arguments.choice<Market>("--market", {{"fixed", Market::fixed}, {"auction", Market::auction}})
          .value_or(options.market);
  options.risk = arguments.share("--risk").value_or(options.risk);
  options.interruption_rate = arguments.share("--interruption-rate");
  if (options.interruption_rate && options.market == Market::auction)
    throw usage_error("--interruption-rate is for the fixed market",
                      "leave it out: in an auction, prices and bids decide");
  options.period = std::chrono::ceil<std::chrono::seconds>(
      arguments.duration("--period").value_or(options.period));
  options.time_limit = arguments.duration("--time-limit").value_or(options.time_limit);
  return options;
}

Workload workload_of(const Arguments& run) {
  for (const Parameter& flag : run_command().parameters) {
    const std::set<std::string> taken = {"ALGORITHM", "--type", "--top", "--vertex", "--summary"};
    if (run.has(flag.names) && !taken.contains(flag.names) &&
        std::ranges::count(algorithm_parameters(), flag.names, &Parameter::names) == 0)
      throw usage_error("here, --run does not take " + flag.names,
                        "give it an algorithm's own flags, --type, --top, --vertex or --summary");
  }
  return {algorithm_of(run), run.all("--type")};
}

Measurement measure_for(Context& context, const Database& database) {
  const Arguments& arguments = context.arguments();
  defer_interrupts();
  Measurement measured =
      measure(database, arguments.text("REV", "HEAD"),
              workload_of(parse_run_text(arguments.text("--run", "pagerank"))), context.progress());
  context.say(
      fmt::format("The run took {} of memory on four ranks.", bytes_text(measured.size_bytes)));
  return measured;
}

}  // namespace varve::cli
