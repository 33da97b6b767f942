#include <fmt/format.h>

#include "storage/util/text.h"
#include "tools/cli/planning.h"

namespace varve::cli {
namespace {

double rounded(double number, double per_unit) { return std::round(number * per_unit) / per_unit; }

double gibibytes(std::uint64_t bytes) {
  return rounded(std::ldexp(static_cast<double>(bytes), -30), 1e3);
}

void print_plan(Context& context, const Plan& chosen) {
  const auto table = context.table({"machine", "type", "zone", "market", "bid", "price", "risk",
                                    "parts", "used_gib", "memory_gib", "if_lost"});
  for (const Machine& machine : chosen.machines) {
    std::uint64_t used = 0;
    for (const std::uint32_t part : machine.parts) used += chosen.part_bytes[part];
    table->add({machine.number, machine.type, io::text_or_absent(machine.zone),
                machine.is_spot ? "spot" : "on-demand", machine.bid ? Value(*machine.bid) : Value(),
                rounded(machine.price, 1e6), rounded(machine.risk, 1e6), machine.parts.size(),
                gibibytes(used), gibibytes(machine.memory_bytes),
                std::ranges::binary_search(chosen.covered, machine.number) ? "spare memory"
                                                                           : "new machine"});
  }
  table->finish();
  context.say_notes(chosen.notes);
  const std::uint32_t hot = chosen.partitioning.hot_parts;
  context.say(fmt::format(
      "{} of {:.4g} GiB{} on {}: {:.4f} an hour at the prices of {}, which is {:.1f}% under {:.4f} "
      "on demand.",
      storage::counted(chosen.part_bytes.size() - hot, "part"), gibibytes(chosen.part_bytes.back()),
      hot == 0 ? ""
               : fmt::format(" and {} of {:.4g} GiB", storage::counted(hot, "hot one"),
                             gibibytes(chosen.part_bytes.front())),
      storage::counted(chosen.machines.size(), "machine"), chosen.price,
      chosen.priced_at.to_string(), 100 * (1 - chosen.price / chosen.on_demand_price),
      chosen.on_demand_price));
}

void print_simulation(Context& context, const PlanOptions& plan) {
  SimulationOptions options{.progress = context.progress()};
  for (const auto& [flag, time] : {std::pair{"--learn", &options.learning},
                                   {"--startup", &options.startup},
                                   {"--checkpoint-time", &options.checkpoint_time},
                                   {"--batch-time", &options.batch_time},
                                   {"--interval", &options.interval}})
    *time =
        std::chrono::ceil<std::chrono::seconds>(context.arguments().duration(flag).value_or(*time));
  const Simulation simulation = simulate(plan, options);
  context.clear_progress();
  const auto table =
      context.table({"strategy", "cost", "saving", "evictions", "staleness", "evicted"});
  for (const auto& [strategy, cost, saving, evictions, staleness, evicted] : simulation.outcomes)
    table->add({strategy, rounded(cost, 1e4), rounded(saving, 1e4), rounded(evictions, 1e4),
                rounded(staleness, 10), evicted});
  table->finish();
  context.say_notes(simulation.notes);
  context.say(
      fmt::format("This is a simulation, on the prices from {} to {}. No machine was rented.",
                  simulation.from.to_string(), simulation.to.to_string()));
}

void make_plan(Context& context) {
  const Arguments& arguments = context.arguments();
  for (const char* flag :
       {"--learn", "--startup", "--checkpoint-time", "--batch-time", "--interval"}) {
    if (arguments.has(flag) && !arguments.has("--simulate"))
      throw usage_error(std::string(flag) + " is for --simulate", "add that, or leave it out");
  }
  PlanOptions options = plan_options_of(arguments);
  if (options.size_bytes > 0 && (arguments.has("--run") || arguments.has("REV")))
    throw usage_error("--size takes the place of a run to measure",
                      "leave out either it, or REV and --run");
  if (options.size_bytes > 0)
    return arguments.has("--simulate") ? print_simulation(context, options)
                                       : print_plan(context, plan(options));
  if (!Database::exists(context.database_folder()))
    throw usage_error("there is no database here to measure",
                      "name one with --db, or give the size of the run, as in --size 60GiB");
  const Database database = context.open();
  const Plan measured =
      plan(database, arguments.text("REV", "HEAD"), measure_for(context, database), options);
  if (!arguments.has("--simulate")) return print_plan(context, measured);
  for (const std::uint64_t bytes : measured.part_bytes) options.size_bytes += bytes;
  print_simulation(context, options);
}

}  // namespace

Command plan_command() {
  std::vector<Parameter> parameters =
      with_plan_parameters({{"REV", "", "The version to measure (default: HEAD)"},
                            {"--run", "'ALGORITHM FLAGS'", "What to measure (default: pagerank)"}});
  parameters.insert(
      parameters.end(),
      {{"--simulate", "", "Replay the prices, and compare strategies"},
       {"--learn", "SPAN", "Simulation: the start that is only learnt from (default: a quarter)"},
       {"--startup", "SPAN", "Simulation: to start a machine (default: 2m)"},
       {"--checkpoint-time", "SPAN", "Simulation: to write or read a checkpoint (default: 30s)"},
       {"--batch-time", "SPAN", "Simulation: to compute a batch (default: 1m)"},
       {"--interval", "SPAN", "Simulation: from one batch to the next (default: 10m)"}});
  return {"plan",
          "Choose the cheapest machines for a distributed run",
          parameters,
          {"varve plan --machines machines.csv --prices prices.json --size 60GiB",
           "varve plan --machines machines.csv --prices prices/ --size 488GiB --market auction "
           "--simulate"},
          make_plan};
}

}  // namespace varve::cli
