// Which machines to rent for a distributed run. Link varve::deploy, and see docs/deploy.md.
#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "varve/algorithms.h"
#include "varve/database.h"
#include "varve/partition.h"

namespace varve {

enum class Goal {
  cost,     ///< Parts that fit the smallest machine.
  speed,    ///< Parts as large as fit.
  balanced  ///< Hot vertices in large parts, and cold ones in small parts.
};

enum class Market {
  fixed,   ///< No bids, billing by the second, and two minutes' notice.
  auction  ///< A machine goes when the price passes its bid, and is billed by the hour.
};

struct PlanOptions {
  std::filesystem::path machines;
  /// Files, or folders of them.
  std::vector<std::filesystem::path> prices;
  /// Only these prices count. No zone means all.
  std::string product = "Linux/UNIX";
  std::vector<std::string> zones = {};

  /// The memory that the whole run takes. 0 means that it is measured, by a run on the database.
  std::uint64_t size_bytes = 0;
  std::uint32_t max_parts = 4096;
  Goal goal = Goal::cost;

  Market market = Market::fixed;
  /// The chance, from 0 to 1, that a machine may be taken away within one period.
  double risk = 0.25;
  /// In the fixed market, a machine's interruptions in 30 days, where its type gives none.
  std::optional<double> interruption_rate = {};
  /// How long a plan stands. In an auction, whole hours.
  std::chrono::seconds period = std::chrono::hours(1);
  /// For one solution. Past it, the best so far serves, or else on-demand machines.
  std::chrono::milliseconds time_limit = std::chrono::seconds(10);
};

struct Machine {
  std::uint64_t number = 0;
  std::string type;
  std::string zone;  ///< Empty on demand, or where the prices name none.
  bool is_spot = false;
  std::optional<double> bid = {};  ///< For an hour, as the price is.
  double price = 0;                ///< The one that is expected.
  double risk = 0;                 ///< As in PlanOptions.
  std::uint64_t memory_bytes = 0;
  std::vector<std::uint32_t> parts = {};
};

struct Plan {
  PartitionOptions partitioning;
  std::vector<std::uint64_t> part_bytes;
  std::vector<Machine> machines;
  /// Those whose parts would fit the spare memory of the others.
  std::vector<std::uint64_t> covered;
  Timestamp priced_at;
  double price = 0;
  double on_demand_price = 0;  ///< Of the cheapest plan without spot machines.
  std::vector<std::string> notes = {};
};

/// The cheapest machines at the newest prices. Requires a size.
Plan plan(const PlanOptions& options);

/// The run that is planned for.
struct Workload {
  Algorithm algorithm = PageRank();
  std::vector<std::string> edge_types = {};  ///< As in RunOptions.
};

struct Measurement {
  Heat heat;
  std::uint64_t size_bytes = 0;
};

/// Runs on a version, on four ranks of this host.
Measurement measure(const Database& database, std::string_view revision,
                    const Workload& workload = {}, const ProgressCallback& progress = {});

/// Reads what `varve heat` printed.
Heat read_heat(const std::filesystem::path& file);

/// The same as plan(), for the parts that a version is really cut into.
Plan plan(const Database& database, std::string_view revision, const Measurement& measured,
          const PlanOptions& options);

struct SimulationOptions {
  /// The start of the trace that is only learnt from. 0 means a quarter of it.
  std::chrono::seconds learning = {};
  std::chrono::seconds startup = std::chrono::minutes(2);  ///< Of a machine.
  std::chrono::seconds checkpoint_time =
      std::chrono::seconds(30);                               ///< To write one, or to read one.
  std::chrono::seconds batch_time = std::chrono::minutes(1);  ///< To compute one.
  std::chrono::seconds interval = std::chrono::minutes(10);   ///< From one batch to the next.
  ProgressCallback progress = {};
};

struct Simulation {
  struct Outcome {
    /// "on-demand", a type, "best-past" for the type that was cheapest while learning, or
    /// "hourglass".
    std::string strategy;
    double cost = 0;
    double saving = 0;     ///< As a share of the cost on demand.
    double evictions = 0;  ///< The share of machines' periods that ended in one.
    double staleness = 0;  ///< Mean seconds from an update to its stored result.
    std::uint64_t evicted = 0;
  };

  Timestamp from;
  Timestamp to;
  std::vector<Outcome> outcomes;
  std::vector<std::string> notes = {};
};

/// Replays the prices, and decides at each moment from their past alone. Requires a size.
Simulation simulate(const PlanOptions& plan, const SimulationOptions& options = {});

}  // namespace varve
