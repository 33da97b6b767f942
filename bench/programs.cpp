// K3: programs of one's own on the graph of the Kairos paper's microbenchmarks, which has 3,000
// vertices and a million edges. Each of its 100 versions has one edge more than the last.
#include <array>
#include <random>
#include "bench/statistics.h"
#include "bench/workload.h"
#include "engines/stopwatch.h"
#include "varve/varve.h"

namespace varve::bench {
namespace {

constexpr int kProgramVersions = 100;

Database dense_history(const std::filesystem::path& folder) {
  constexpr unsigned kVertices = 3000;
  Database database = Database::create(folder);
  std::mt19937 random(1);
  for (int version = 0; version < kProgramVersions; ++version) {
    Transaction transaction = database.begin();
    for (int left = version == 0 ? 1'000'000 : 1; left > 0;) {
      const EdgeId edge{random() % kVertices, random() % kVertices};
      left -= !transaction.edge(edge);
      transaction.add_edge(edge);
    }
    std::move(transaction).commit("Grow");
  }
  return database;
}

struct EmptyProgram : gas::Program<int> {
  static int init(const gas::VertexView& /*vertex*/) { return 0; }
  static gas::None gather(int /*own*/, gas::None /*edge*/, int /*neighbor*/) { return {}; }
  static gas::Next apply(int& /*state*/, const Input& input) {
    return {.scatter = true, .again = input.round + 1 < 500};
  }
  static std::optional<gas::None> scatter(int /*own*/, gas::None /*edge*/, int /*neighbor*/) {
    return {};
  }
};

using Series = std::vector<std::uint64_t>;

/// Writes 10,000 terms of a Fibonacci series 100 times over, starting from its number of in-edges.
struct HeavyProgram : gas::Program<Series, std::uint64_t> {
  static Series init(const gas::VertexView& /*vertex*/) { return Series(10'000); }
  static std::uint64_t gather(const Series& /*own*/, gas::None /*edge*/,
                              const Series& /*neighbor*/) {
    return 1;
  }
  static gas::Next apply(Series& series, const Input& input) {
    for (int repeat = 0; repeat < 100; ++repeat) {
      series[1] = series.back() + input.sum;
      for (std::size_t i = 2; i < series.size(); ++i) series[i] = series[i - 1] + series[i - 2];
    }
    return {};
  }
};

/// The median seconds on one version alone, and on the range with kairos, taken in turns.
template <class Program>
void compare_engines(benchmark::State& state, const std::string& range) {
  const WorkFolder folder;
  const Database database = dense_history(folder.path() / "db");
  std::array<std::vector<double>, 2> seconds;
  for ([[maybe_unused]] auto iteration : state) {
    std::array<std::vector<typename Program::State>, 2> answers;
    for (const bool together : {false, true}) {
      const auto keep = [&](const Version& version, const auto& states) {
        for (int key = 0; key < 3000 && version.id == database.version().id; key += 7)
          answers.at(together).push_back(*states.find(key));
      };
      const RunStats stats = database.run(Program(), together ? range : "HEAD", keep,
                                          {.engine = together ? Engine::kairos : Engine::traveler});
      seconds.at(together).push_back(stats.open_seconds + stats.switch_seconds +
                                     stats.compute_seconds);
      if (together && stats.shared_versions != stats.versions)
        state.SkipWithError("it did not share");
    }
    if (answers[0] != answers[1]) state.SkipWithError("the engines disagree");
  }
  state.counters["alone_seconds"] = median(seconds[0]);
  state.counters["kairos_seconds"] = median(seconds[1]);
}

void program_empty(benchmark::State& state) {
  compare_engines<EmptyProgram>(state, "HEAD~1::HEAD");
}
void program_heavy(benchmark::State& state) { compare_engines<HeavyProgram>(state, "::HEAD"); }
BENCHMARK(program_empty)->Iterations(7);
BENCHMARK(program_heavy)->Iterations(7);

}  // namespace
}  // namespace varve::bench
