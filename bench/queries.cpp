// Q1: the query in $VARVE_QUERY, once for each pair of keys in $VARVE_KEYS, on an open database.
#include <cstdlib>
#include <sstream>

#include <benchmark/benchmark.h>

#include "bench/statistics.h"
#include "engines/stopwatch.h"
#include "varve/database.h"

namespace varve::bench {
namespace {

void run_queries(benchmark::State& state) {
  const auto variable = [](const char* name) {
    return std::string(std::getenv(name) != nullptr ? std::getenv(name) : "");
  };
  Database database = Database::open(variable("VARVE_DB"));
  std::vector<double> passes;
  std::string answers;
  for ([[maybe_unused]] auto iteration : state) {
    std::istringstream keys(variable("VARVE_KEYS"));
    std::vector<QueryResult> results;
    engines::Stopwatch clock;
    for (std::int64_t a = 0, b = 0; keys >> a >> b;)
      results.push_back(
          database.query(variable("VARVE_QUERY"), {{{"a", a}, {"b", b}}, variable("VARVE_AT")}));
    passes.push_back(clock.lap() / static_cast<double>(results.size()));
    Cell::List all;
    for (const QueryResult& result : results)
      all.emplace_back(Cell::List(result.rows.begin(), result.rows.end()));
    answers = Cell(all).to_json();
  }
  state.counters["seconds"] = median({passes.begin() + 1, passes.end()});
  state.SetLabel(answers);
}

BENCHMARK(run_queries)->Iterations(4);

}  // namespace

}  // namespace varve::bench
