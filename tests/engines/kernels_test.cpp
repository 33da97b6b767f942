#include <gtest/gtest.h>

#include <cmath>

#include "storage/util/parallel.h"
#include "tests/engines/verifiers.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

void expect_answers(const Database& database, const std::string& range,
                    const Algorithm& algorithm) {
  const RunStats stats = database.run(
      algorithm, range,
      [&](const Version& version, const Result& result) {
        expect_answer(result, Model::of(database.snapshot(version.id.to_string())), algorithm);
      },
      {.engine = Engine::traveler});
  EXPECT_GT(stats.versions, 0);
}

class KernelsTest : public ::testing::TestWithParam<bool> {
 protected:
  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam()});
};

TEST_P(KernelsTest, AgreeWithPlainOnesOnRandomHistories) {
  RandomEdits random(GetParam() ? 20 : 21, {.vertices = 120, .most_edits = 12, .rich = false});
  const auto versions = make_history(database_, random, 60);
  std::string list = versions.front().id;
  for (int i = 0; i < 30; ++i) list += "," + versions[random.below(versions.size())].id;
  for (const Algorithm& algorithm : every_algorithm("04"))
    expect_answers(database_, list, algorithm);
}

TEST_P(KernelsTest, AgreeWithPlainOnesAtAnyNumberOfThreads) {
  database_.generate({.scale = 11, .versions = 3, .change = 0.02, .weights = true});
  Database grid = Database::create(scratch_ / "grid", {GetParam()});
  grid.generate({.shape = GenerateOptions::Shape::grid,
                 .scale = 13,
                 .versions = 2,
                 .change = 0.01,
                 .weights = true});
  for (const Database& database : {database_, grid}) {
    const Model model = Model::of(database.snapshot());
    const Key source = model.edges.begin()->first.source;
    for (const Algorithm& algorithm :
         std::vector<Algorithm>{PageRank{.iterations = 4}, Bfs{source}, Sssp{source}, Wcc{}, Scc{},
                                KCore{}, Cdlp{2}, Matching{}}) {
      std::vector<std::vector<Value>> answers;
      for (const unsigned threads : {1U, 2U, 8U}) {
        storage::ThreadPool(threads).run([&] {
          database.run(algorithm, "HEAD", [&](const Version&, const Result& result) {
            if (answers.empty()) expect_answer(result, model, algorithm);
            answers.emplace_back();
            result.for_each(
                [&](const Key&, const Value& value) { answers.back().push_back(value); });
          });
        });
      }
      EXPECT_TRUE(answers[0] == answers[1] && answers[0] == answers[2]);
    }
  }
}

TEST_P(KernelsTest, PageRankConvergesWhereRankIsTrappedInCycles) {
  Transaction transaction = database_.begin();
  for (int length = 1; length <= 7; ++length) {
    for (int i = 0; i < length; ++i)
      transaction.add_edge(length * 10 + i, length * 10 + (i + 1) % length);
    for (int i = 0; i < 5; ++i) transaction.add_edge(1000 + length * 10 + i, length * 10);
  }
  std::move(transaction).commit("cycles");
  for (const double damping : {0.0, 0.5, 0.85, 0.99})
    expect_answers(database_, "HEAD", PageRank{.damping = damping});
}

TEST_P(KernelsTest, ShortestPathsTakeWeightsOfAnySpread) {
  Transaction transaction = database_.begin();
  RandomEdits random(7);
  const std::vector<double> weights = {0, 5e-324, 1e-9, 1, 3, 1e9, 1e300, HUGE_VAL};
  for (int i = 0; i < 900; ++i)
    transaction.add_edge(random.below(300), random.below(300),
                         {{"km", weights[random.below(weights.size())]}});
  std::move(transaction).commit("roads");
  for (int source = 0; source < 10; ++source) expect_answers(database_, "HEAD", Sssp{source, "km"});
}

TEST_P(KernelsTest, ABadWeightIsAnErrorOnlyInVersionsThatHaveIt) {
  for (const Value& weight : {Value(-1), Value(2), Value("far"), Value(2.5)}) {
    Transaction transaction = database_.begin();
    transaction.add_edge("a", "b", {{"weight", weight}});
    std::move(transaction).commit("weigh");
  }
  expect_answers(database_, "HEAD~2,HEAD", Sssp{"a"});
  const auto run = [&](const char* range) {
    database_.run(Sssp{"a"}, range, [](const auto&, const auto&) {});
  };
  expect_error(ErrorKind::bad_input, "'-1', which is negative", [&] { run("HEAD,HEAD~3"); });
  expect_error(ErrorKind::bad_input, "'far', which is not a number", [&] { run("HEAD~1"); });
}

TEST_P(KernelsTest, AnEmptyGraphGivesNoRows) {
  database_.begin().commit("empty");
  for (const Algorithm& algorithm : every_algorithm(1))
    expect_answers(database_, "HEAD", algorithm);
  expect_error(ErrorKind::invalid_argument, "damping",
               [&] { expect_answers(database_, "HEAD", PageRank{.damping = 1}); });
  expect_error(ErrorKind::invalid_argument, "tolerance",
               [&] { expect_answers(database_, "HEAD", PageRank{.tolerance = 0}); });
}

TEST_P(KernelsTest, ASearchWithoutASourceIsRefusedThoughKeyZeroIsThere) {
  auto change = database_.begin();
  change.add_edge(0, 1);
  std::move(change).commit("one edge");
  expect_answers(database_, "HEAD", Bfs{0});
  for (const Algorithm& search : {Algorithm(Bfs()), Algorithm(Sssp())}) {
    const auto expect_refusal = [](const auto& call) {
      expect_error(ErrorKind::invalid_argument, "has no source", call);
    };
    expect_refusal([&] { database_.run(search, "HEAD", [](const auto&, const auto&) {}); });
    expect_refusal([&] { database_.bisect(search, "::HEAD", [](const auto&) {}); });
    expect_refusal([&] { database_.save(search, "hops"); });
  }
}

INSTANTIATE_TEST_SUITE_P(Directed, KernelsTest, ::testing::Bool());

}  // namespace
}  // namespace varve::testing
