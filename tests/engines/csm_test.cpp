// The csm engine, with threads for ranks.
#include <map>
#include <mutex>

#include <gtest/gtest.h>

#include "engines/csm/programs/built_in.h"
#include "tests/engines/verifiers.h"
#include "tests/support/scratch.h"
#include "tests/support/thread_ranks.h"
#include "varve/detail/wire.h"

namespace varve::testing {
namespace {

/// Passes all on, and checks at the end of each version that the replicas of each vertex agree.
class ReplicaWatch final : public detail::CsmRunner {
 public:
  struct Seen {
    std::mutex mutex;
    std::map<std::pair<VersionId, Key>, Value> values;
  };

  ReplicaWatch(const Algorithm& algorithm, Seen& seen)
      : inner_(engines::built_in_runner(algorithm)), seen_(seen) {}

  std::string name() const override { return inner_->name(); }
  void prepare(detail::CsmHost& host) override { inner_->prepare(host); }
  Value value(std::size_t fragment, detail::Slot v) const override {
    return inner_->value(fragment, v);
  }

  std::uint64_t messages(std::size_t fragment, detail::Slot v) const override {
    return inner_->messages(fragment, v);
  }
  std::string checkpoint(std::size_t fragment) override { return inner_->checkpoint(fragment); }

  Outcome run(detail::CsmHost& host) override {
    const Outcome outcome = inner_->run(host);
    const std::lock_guard lock(seen_.mutex);
    for (std::size_t f = 0; f < host.fragments.size(); ++f) {
      const detail::Fragment& part = *host.fragments[f];
      for (detail::Slot v = 0; v < part.size(); ++v)
        EXPECT_EQ(seen_.values.try_emplace({part.versions[0]->id, part.key(v)}, value(f, v))
                      .first->second,
                  value(f, v));
    }
    return outcome;
  }

 private:
  std::unique_ptr<CsmRunner> inner_;
  Seen& seen_;
};

ClusterStats expect_right_answers(const Database& database, const engines::Job& job, unsigned seed,
                                  std::size_t last_exchange = SIZE_MAX) {
  const Algorithm& algorithm = *job.algorithm;
  const bool is_exact =
      !std::holds_alternative<PageRank>(algorithm) && !std::holds_alternative<TunkRank>(algorithm);
  ReplicaWatch::Seen seen;
  const auto make_runner = [&]() -> std::unique_ptr<detail::CsmRunner> {
    return is_exact ? std::make_unique<ReplicaWatch>(algorithm, seen)
                    : engines::built_in_runner(algorithm);
  };
  return run_on_threads(
      job, seed, make_runner,
      [&](const Version& version, const Result& result) {
        expect_answer(result, Model::of(database.snapshot(version.id.to_string())), algorithm);
      },
      last_exchange);
}

class CsmTest : public ::testing::TestWithParam<unsigned> {
 protected:
  /// Every number of ranks meets every method.
  static ClusterOptions options_for(unsigned seed, unsigned mode) {
    return {.ranks = 1 + seed % 4,
            .threads = 1 + mode % 2,
            .parts = (seed + mode) % 6,
            .method = static_cast<PartitionMethod>((seed + seed / 4) % 4),
            .bulk_synchronous = mode % 5 >= 3,
            .locally_asynchronous = mode % 5 != 1 && mode % 5 != 3,
            .deferred_switching = mode % 5 == 2};
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam() / 4 % 2 == 0});
};

TEST_P(CsmTest, EachModeGivesTheRightAnswersAlongAHistory) {
  RandomEdits random(GetParam(), {.vertices = 50, .most_edits = 25, .rich = false});
  const auto history = make_history(database_, random, 30);
  const std::string range = history[0].id + "," + history[9].id + ",main~2::main";
  for (const Algorithm& algorithm : every_algorithm(random.key())) {
    for (unsigned mode = 0; mode < 5 && engines::built_in_runner(algorithm); ++mode) {
      SCOPED_TRACE(::testing::Message() << "algorithm " << algorithm.index() << ", mode " << mode);
      EXPECT_EQ(expect_right_answers(
                    database_, {scratch_ / "db", range, algorithm, options_for(GetParam(), mode)},
                    GetParam())
                    .versions,
                5U);
    }
  }
}

TEST_P(CsmTest, MatchingIsMaximalAndEndsUnderAnyDelays) {
  database_.generate({.scale = 7, .seed = GetParam()});
  for (unsigned seed = 0; seed < 16; ++seed)
    expect_right_answers(database_,
                         {scratch_ / "db",
                          "HEAD",
                          Matching(),
                          {.ranks = 2 + seed % 3,
                           .parts = 2 + seed,
                           .method = static_cast<PartitionMethod>(seed % 2)}},
                         seed);
}

TEST_P(CsmTest, ARunGoesOnFromItsCheckpointOnOtherRanks) {
  database_.generate({.shape = GenerateOptions::Shape::grid, .scale = 8, .weights = true});
  const std::vector<Algorithm> algorithms = {Sssp{0}, Wcc(), PageRank(), PageRank{.iterations = 9}};
  engines::Job job{scratch_ / "db",
                   "HEAD",
                   algorithms[GetParam() % 4],
                   {.ranks = 3,
                    .method = PartitionMethod::hybrid,
                    .bulk_synchronous = GetParam() % 3 == 0,
                    .checkpoint = scratch_ / "saved",
                    .checkpoint_every = {}}};
  expect_error(ErrorKind::cancelled, "stopped",
               [&] { expect_right_answers(database_, job, GetParam(), 14); });
  engines::Job other = job;
  other.algorithm = Bfs{0};
  expect_error(ErrorKind::conflict, "another run",
               [&] { expect_right_answers(database_, other, 0); });
  // The newest is not whole, so the one before it serves.
  std::filesystem::resize_file(std::ranges::max(std::vector<std::filesystem::path>(
                                   std::filesystem::directory_iterator(scratch_ / "saved"), {})),
                               20);
  job.options.ranks = 1 + GetParam() % 4;
  EXPECT_EQ(expect_right_answers(database_, job, GetParam()).notes.size(), 1U);
  EXPECT_TRUE(std::filesystem::is_empty(scratch_ / "saved"));
}

INSTANTIATE_TEST_SUITE_P(Seeds, CsmTest, ::testing::Range(0U, 12U));

TEST(Csm, StartsFromTheLastStateOnlyWhereThatIsValid) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  for (const char* edit :
       {"CREATE ({_key: 1})-[:T {weight: 5}]->({_key: 2})-[:T {weight: 5}]->({_key: 3})",
        "MATCH (c {_key: 3}) CREATE (c)-[:T]->({_key: 0})",
        "MATCH ({_key: 1})-[e]->() SET e.weight = 2", "MATCH ({_key: 1})-[e]->() SET e.weight = 9",
        "MATCH ({_key: 2})-[e]->() DELETE e"})
    database.query(edit);
  for (const auto& [algorithm, warm] :
       std::vector<std::pair<Algorithm, std::string>>{{Sssp{1}, "; 2 "},
                                                      {Bfs{1}, "; 3 "},
                                                      {Wcc(), "; 3 "},
                                                      {PageRank(), "; 4 "},
                                                      {TunkRank(), "; 4 "},
                                                      {Matching(), "; 0 "}})
    EXPECT_NE(expect_right_answers(database, {scratch / "db", "::HEAD", algorithm, {}}, 0)
                  .explanation.at(0)
                  .find(warm),
              std::string::npos)
        << warm;
}

// Along a path there are rounds in which the only news is at a mirror.
TEST(Csm, RanksDoNotStopWhileAMirrorHasNews) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db");
  Transaction path = database.begin();
  for (int v = 0; v < 40; ++v) path.add_edge(v, v + 1);
  std::move(path).commit("A path");
  database.query("MATCH (first {_key: 0}) CREATE ({_key: -1})-[:T]->(first)");
  for (unsigned seed = 0; seed < 24; ++seed) {
    const ClusterOptions cut{.ranks = 2, .parts = 4 + seed, .method = PartitionMethod::grid};
    expect_right_answers(database, {scratch / "db", "HEAD~1::HEAD", TunkRank{.p = 0.9}, cut}, seed);
  }
}

TEST(Threads, SyncRunsBesideCompute) {
  const Scratch scratch;
  Database database = Database::create(scratch / "db", {false});
  database.generate({.shape = GenerateOptions::Shape::grid, .scale = 10, .weights = true});
  for (const Algorithm& algorithm : std::vector<Algorithm>{Sssp{0}, PageRank(), Matching()})
    EXPECT_GT(expect_right_answers(
                  database,
                  {scratch / "db", "HEAD", algorithm, {.ranks = 3, .deferred_switching = true}}, 1)
                  .rounds,
              1U);
}

TEST(Csm, StatesOfAnyShapeTravel) {
  using Shape = std::tuple<std::map<Key, std::vector<bool>>, std::optional<std::string>,
                           std::set<std::pair<int, double>>, gas::None>;
  const Shape sent = {{{"007", {true, false}}, {7, {}}}, "text", {{1, 2.5}}, {}};
  std::string bytes;
  detail::put(bytes, sent);
  std::string_view in = bytes;
  EXPECT_EQ(detail::take<Shape>(in), sent);
  in = std::string_view(bytes).substr(0, bytes.size() - 1);
  expect_error(ErrorKind::corrupt, "ends early", [&] { detail::take<Shape>(in); });
}

}  // namespace

}  // namespace varve::testing
