// S8: diff, merge and history of the same small change, on a small case and on a large one.
#include <fstream>
#include <random>
#include "bench/statistics.h"
#include "bench/workload.h"
#include "engines/stopwatch.h"
#include "varve/varve.h"

namespace varve::bench {
namespace {

constexpr int kEdgesPerEdit = 100;
constexpr int kProbeVersions = 20;

/// Edges between random vertices, and one at the vertex "probe".
Snapshot edit(Database& database, const std::string& branch, std::mt19937& random) {
  const std::uint64_t keys = database.version().vertex_count - 1;
  Transaction transaction = database.begin(branch);
  for (int i = 1; i < kEdgesPerEdit; ++i)
    transaction.add_edge({random() % keys, random() % keys, branch});
  transaction.add_edge({"probe", random() % keys, branch});
  return std::move(transaction).commit("Edit");
}

double time_history(const Database& database, benchmark::State& state) {
  int rows = 0;
  engines::Stopwatch clock;
  database.history("probe", [&](const Version&, const Change&) { ++rows; });
  const double seconds = clock.lap();
  if (rows != kProbeVersions + 1) state.SkipWithError("the history is wrong");
  return seconds;
}

void by_graph_size(benchmark::State& state) {
  const WorkFolder folder;
  Database database = Database::create(folder.path() / "db", {.directed = false});
  database.generate({.scale = static_cast<unsigned>(state.range(0))});
  std::mt19937 random(1);
  for (int i = 0; i < kProbeVersions; ++i) edit(database, "main", random);
  std::map<std::string, std::vector<double>> seconds;
  for ([[maybe_unused]] auto iteration : state) {
    seconds["history"].push_back(time_history(database, state));
    for (const char* branch : {"left", "right"}) {
      database.create_branch(branch);
      edit(database, branch, random);
    }
    engines::Stopwatch clock;
    int rows = 0;
    for ([[maybe_unused]] const Change& row :
         diff(database.snapshot("main"), database.snapshot("left")))
      ++rows;
    seconds["diff"].push_back(clock.lap());
    const MergeResult merged = database.merge("right", {.write = {.branch = "left"}});
    seconds["merge"].push_back(clock.lap());
    if (rows != kEdgesPerEdit ||
        merged.head.edge_count != database.version().edge_count + std::uint64_t{2} * kEdgesPerEdit)
      state.SkipWithError("the diff or the merge is wrong");
    for (const char* branch : {"left", "right"}) database.delete_branch(branch);
  }
  for (const auto& [name, times] : seconds) state.counters[name + "_seconds"] = median(times);
  state.counters["edges"] = static_cast<double>(database.version().edge_count);
}
BENCHMARK(by_graph_size)->Arg(16)->Arg(20)->Iterations(51);

/// The probe's versions lie evenly among the others.
void by_version_count(benchmark::State& state) {
  const WorkFolder folder;
  const std::int64_t versions = state.range(0);
  std::mt19937 random(1);
  std::ofstream rows(folder.path() / "rows.txt");
  for (std::int64_t i = 0; i < versions; ++i) {
    rows << (i % (versions / kProbeVersions) == 1 ? "probe" : std::to_string(random() % 65536))
         << ' ' << random() % 65536 << ' ' << 1'000'000'000 + i << '\n';
  }
  rows.close();
  Database database = Database::create(folder.path() / "db");
  database.import(
      Import({.files = {folder.path() / "rows.txt"}, .time_column = "3", .every = "1s"}));
  std::vector<double> seconds;
  for ([[maybe_unused]] auto iteration : state) seconds.push_back(time_history(database, state));
  state.counters["history_seconds"] = median(seconds);
}
BENCHMARK(by_version_count)->Arg(10'000)->Arg(100'000)->Iterations(201);

}  // namespace
}  // namespace varve::bench
