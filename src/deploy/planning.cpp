#include "src/deploy/planning.h"
#include <numeric>
#include "replication/placement/fleet.h"
#include "replication/placement/simulator.h"
#include "src/deploy/catalogue_files.h"
#include "storage/util/require.h"

namespace varve {
namespace {

using namespace placement;
using storage::require_usage;

Division divide_size(const Bidder& bidder, std::uint64_t bytes) {
  require_usage(bytes > 0, "the size of the run is not known", "give it, as in --size 60GiB");
  return divide(bytes, bidder.catalogue().types, bidder.options().goal, bidder.options().max_parts);
}

double price_of(const std::vector<Machine>& machines) {
  double price = 0;
  for (const Machine& machine : machines) price += machine.price;
  return price;
}

Plan plan_division(const Bidder& bidder, const Division& division, std::vector<std::string> notes) {
  const Time now = bidder.catalogue().newest();
  Plan plan{division.partitions(), division.part_bytes(), {}, {}, Timestamp{now}, 0, 0,
            std::move(notes)};
  std::vector<std::uint32_t> parts(plan.part_bytes.size());
  std::iota(parts.begin(), parts.end(), 0);
  auto [machines, is_optimal] = bidder.choose(parts, plan.part_bytes, now);
  if (!is_optimal)
    plan.notes.emplace_back("the solver's time was up, so there may be a cheaper plan");
  Fleet fleet{plan.part_bytes};
  for (Machine& machine : machines) {
    machine.number = fleet.next_number++;
    fleet.rentals.push_back({machine});
  }
  for (const Machine& machine : machines) {
    if (fleet.covers(machine.number)) plan.covered.push_back(machine.number);
  }
  plan.price = price_of(machines);
  plan.machines = std::move(machines);
  plan.on_demand_price = price_of(Bidder(on_demand_only(bidder.catalogue()), bidder.options())
                                      .choose(parts, plan.part_bytes, now)
                                      .machines);
  return plan;
}

}  // namespace

Bidder deploying::bidder_for(const PlanOptions& options, std::vector<std::string>& notes) {
  require_usage(!options.machines.empty() && !options.prices.empty(),
                "a plan needs machines and their prices",
                "name the files with --machines and --prices");
  require_usage(options.risk >= 0 && options.risk <= 1, "--risk is a chance, from 0 to 1",
                "write it as in --risk 0.25");
  require_usage(options.max_parts >= 1 && options.max_parts <= 4096,
                "a run has from 1 to 4,096 parts", "choose --max-parts in that range");
  require_usage(options.size_bytes < std::uint64_t{1} << 60, "the size is past an exbibyte",
                "check its unit");
  require_usage(options.interruption_rate.value_or(0) >= 0,
                "an interruption rate cannot be negative", "write it as in 5%");
  require_usage(options.period.count() >= 1 && options.period <= std::chrono::days(7),
                "a period is from a second to a week", "write it as in --period 1h");
  require_usage(options.market == Market::fixed || options.period.count() % kHour == 0,
                "an auction bills by the hour, so its period is whole hours",
                "write it as in --period 2h");
  return {read_catalogue(options, notes), options};
}

Division deploying::divide_version(const Database& database, const std::string& revision,
                                   const Measurement& measured, const Bidder& bidder) {
  if (bidder.options().size_bytes > 0) return divide_size(bidder, bidder.options().size_bytes);
  const Version version = database.version(revision);
  const double bytes_per_bulk =
      static_cast<double>(measured.size_bytes) /
      static_cast<double>(1 + bulk_of(version.vertex_count, version.edge_count));
  const auto heat = std::make_shared<const Heat>(measured.heat);
  // Mirrors and an uneven cut make parts larger than their share, and then more of them are needed.
  for (std::uint64_t bytes = measured.size_bytes;; bytes += bytes / 8 + 1) {
    Division division = divide_size(bidder, bytes);
    PartitionOptions options = division.partitions();
    options.heat = heat;
    const auto parts = partition_sizes(database, revision, options).parts;
    division.hot.bytes = division.cold.bytes = 1;
    for (std::size_t part = 0; part < parts.size(); ++part) {
      std::uint64_t& most = (part < division.hot.count ? division.hot : division.cold).bytes;
      most = std::max(
          most, static_cast<std::uint64_t>(
                    bytes_per_bulk *
                    static_cast<double>(1 + bulk_of(parts[part].vertices, parts[part].edges))));
    }
    if (division.cold.bytes <= division.cold.machine_bytes &&
        (division.hot.count == 0 || division.hot.bytes <= division.hot.machine_bytes))
      return division;
  }
}

Plan plan(const PlanOptions& options) {
  std::vector<std::string> notes;
  const Bidder bidder = deploying::bidder_for(options, notes);
  return plan_division(bidder, divide_size(bidder, options.size_bytes), std::move(notes));
}

Plan plan(const Database& database, std::string_view revision, const Measurement& measured,
          const PlanOptions& options) {
  std::vector<std::string> notes;
  const Bidder bidder = deploying::bidder_for(options, notes);
  return plan_division(bidder,
                       deploying::divide_version(
                           database, database.version(revision).id.to_string(), measured, bidder),
                       std::move(notes));
}

Simulation simulate(const PlanOptions& plan, const SimulationOptions& options) {
  require_usage(
      options.interval.count() > 0 && options.batch_time.count() > 0 &&
          std::min({options.startup, options.checkpoint_time, options.learning}).count() >= 0,
      "a simulation's batches take a second or more, and no time is negative",
      "check --interval and --batch-time");
  std::vector<std::string> notes;
  const Bidder bidder = deploying::bidder_for(plan, notes);
  Simulation simulation =
      compare_strategies(bidder, divide_size(bidder, plan.size_bytes).part_bytes(), options);
  simulation.notes.insert(simulation.notes.begin(), notes.begin(), notes.end());
  return simulation;
}

}  // namespace varve
