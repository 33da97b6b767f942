// S7: committing one edge, against a bare fdatasync in the same folder, early and late in a
// history.
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <random>

#include "bench/statistics.h"
#include "bench/workload.h"
#include "engines/stopwatch.h"
#include "varve/varve.h"

namespace varve::bench {
namespace {

constexpr unsigned kCommitScale = 16;

/// Overwrites one page of a file and syncs it: the least that any durable write costs.
class BareSync {
 public:
  explicit BareSync(const std::filesystem::path& path)
      : file_(::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666)) {
    run();
  }
  BareSync(const BareSync&) = delete;
  ~BareSync() { ::close(file_); }

  void run() {
    ++page_[0];
    if (::pwrite(file_, page_.data(), page_.size(), 0) < 0 || ::fdatasync(file_) < 0)
      throw std::runtime_error("cannot sync");
  }

 private:
  int file_;
  std::array<char, 4096> page_ = {};
};

Database history_of(const std::filesystem::path& folder, std::uint64_t versions) {
  Database database = Database::create(folder);
  database.generate({.scale = kCommitScale, .versions = versions, .change = 1e-9});
  return database;
}

/// The three are timed in turns, so that the disk's moods touch them alike.
void commit_one_edge(benchmark::State& state) {
  const WorkFolder folder;
  std::array databases = {history_of(folder.path() / "early", 100),
                          history_of(folder.path() / "late", 100'000)};
  BareSync bare(folder.path() / "page");
  std::array<std::vector<double>, 3> seconds;
  std::mt19937 random(1);
  for ([[maybe_unused]] auto iteration : state) {
    for (std::size_t i = 0; i < databases.size(); ++i) {
      const EdgeId edge{random() % (1U << kCommitScale), random() % (1U << kCommitScale)};
      engines::Stopwatch clock;
      Transaction transaction = databases.at(i).begin();
      transaction.add_edge(edge);
      const Snapshot snapshot = std::move(transaction).commit("One edge");
      seconds.at(i).push_back(clock.lap());
      if (!snapshot.edge(edge)) state.SkipWithError("the edge is missing");
    }
    engines::Stopwatch clock;
    bare.run();
    seconds[2].push_back(clock.lap());
  }
  state.counters["early_seconds"] = median(seconds[0]);
  state.counters["late_seconds"] = median(seconds[1]);
  state.counters["fdatasync_seconds"] = median(seconds[2]);
}
BENCHMARK(commit_one_edge)->Iterations(101)->UseRealTime();

}  // namespace
}  // namespace varve::bench
