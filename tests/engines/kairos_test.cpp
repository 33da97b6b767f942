// The kairos engine against the plain algorithms on each version alone.
#include <gtest/gtest.h>
#include <hwy/targets.h>
#include <cmath>
#include <random>
#include "storage/util/parallel.h"
#include "tests/engines/verifiers.h"
#include "tests/support/scratch.h"

namespace varve::testing {
namespace {

using ValuesByVersion = std::vector<std::vector<Value>>;

class KairosTest : public ::testing::TestWithParam<unsigned> {
 protected:
  RunStats expect_answers(const std::string& range, const Algorithm& algorithm,
                          RunOptions options = {}) {
    SCOPED_TRACE(algorithm.index());
    options.engine = Engine::kairos;
    std::string order;
    const auto check = [&](const Version& version, const Result& result) {
      if (!models_.contains(version.id))
        models_[version.id] = Model::of(database_.snapshot(version.id.to_string()));
      if (!HasFailure()) expect_answer(result, models_[version.id], algorithm);
      order += (order.empty() ? "" : ",") + version.id.to_string();
    };
    RunStats stats = database_.run(algorithm, range, check, options);
    if (range.find("::") == std::string::npos) {
      EXPECT_EQ(order, range);
    }
    return stats;
  }

  ValuesByVersion values(const Algorithm& algorithm, const RunOptions& options,
                         RunStats* stats = nullptr) const {
    ValuesByVersion found;
    const auto keep = [&](const Version&, const Result& result) {
      found.emplace_back();
      result.for_each([&](const Key&, const Value& value) { found.back().push_back(value); });
    };
    const RunStats made = database_.run(algorithm, "::HEAD", keep, options);
    if (stats != nullptr) *stats = made;
    return found;
  }

  Key hub() const {
    Key key;
    database_.run(Degree{}, "HEAD", [&](const Version&, const Result& degrees) {
      key = degrees.top(1).front().first;
    });
    return key;
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
  std::map<VersionId, Model> models_;
};

TEST_P(KairosTest, AnySetOfVersionsOfARandomHistory) {
  RandomEdits random(GetParam(), {.vertices = GetParam() < 2 ? 14 : 50, .most_edits = 10});
  const auto versions = make_history(database_, random, 90);
  std::string list = versions.back().id;
  for (int i = 0; i < 20; ++i) list += "," + versions[random.below(versions.size())].id;
  for (const Algorithm& algorithm : every_algorithm(GetParam() < 2 ? Key("04") : Key(1))) {
    const RunStats stats = expect_answers("::main", algorithm);
    // Random labels move vertices between a matching's sides, and the cores of so small a graph
    // are quicker to peel afresh.
    const auto* matching = std::get_if<Matching>(&algorithm);
    const bool may_part =
        (matching != nullptr && matching->left_label) || std::holds_alternative<KCore>(algorithm);
    EXPECT_TRUE(stats.shared_versions > 0 || may_part) << algorithm.index();
    expect_answers(list, algorithm);
  }
}

TEST_P(KairosTest, DampingNearOneAmongLoops) {
  std::mt19937 random(GetParam());
  for (int history = 0; history < 12; ++history) {
    database_ = Database::create(scratch_ / std::to_string(history), {GetParam() != 0});
    for (int version = 0; version < 6; ++version) {
      Transaction transaction = database_.begin();
      const unsigned source = random() % 6;
      transaction.add_edge(source, random() % 3 == 0 ? source : random() % 6);
      std::move(transaction).commit("Grow");
    }
    for (const Algorithm& algorithm :
         std::vector<Algorithm>{PageRank{0.9}, PageRank{0.95, 1e-8}, PageRank{0.99, 1e-8},
                                PageRank{.damping = 1, .iterations = 20}, TunkRank{0.99, 1e-9}})
      expect_answers("::HEAD", algorithm);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, KairosTest, ::testing::Range(0U, 4U));

class KairosAtScaleTest : public KairosTest {};

TEST_P(KairosAtScaleTest, AnswersDoNotDependOnThreadsOrMemory) {
  using Shape = GenerateOptions::Shape;
  const bool grid = GetParam() >= 2;
  database_.generate({.shape = grid ? Shape::grid : Shape::kronecker,
                      .scale = grid ? 12U : 11U,
                      .versions = 11,
                      .change = 0.002,
                      .weights = true});
  for (const Algorithm& algorithm : every_algorithm(hub())) {
    SCOPED_TRACE(algorithm.index());
    const ValuesByVersion found = values(algorithm, {.engine = Engine::kairos});
    for (const unsigned threads : {1U, 8U}) {
      storage::ThreadPool(threads).run(
          [&] { EXPECT_TRUE(values(algorithm, {.engine = Engine::kairos}) == found); });
    }
    if (std::holds_alternative<Matching>(algorithm)) continue;
    const ValuesByVersion alone = values(algorithm, {.engine = Engine::traveler});
    for (const ValuesByVersion& other :
         {found, values(algorithm, {.engine = Engine::kairos, .memory_bytes = 70'000})}) {
      if (algorithm.index() > Algorithm(TunkRank()).index()) {
        EXPECT_TRUE(other == alone);
        continue;
      }
      double error = 0;
      double total = 0;
      for (std::size_t v = 0; v < alone.back().size(); ++v) {
        error += std::abs(alone.back()[v].real() - other.back()[v].real());
        total += alone.back()[v].real();
      }
      EXPECT_LT(error, total * 1.4e-5);
    }
  }
}

TEST_P(KairosAtScaleTest, EverySimdTargetAndMoreVersionsThanAGroupHolds) {
  database_.generate(
      {.scale = 4, .versions = GetParam() < 2 ? 135U : 21U, .change = 0.02, .weights = true});
  const std::int64_t supported = hwy::SupportedTargets();
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    if ((target & supported) == 0) continue;
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    for (const Algorithm& algorithm : std::vector<Algorithm>{
             PageRank{.damping = 0.5}, PageRank{.iterations = 2, .weight = "weight"}, TunkRank{}}) {
      const RunStats stats = expect_answers("::HEAD", algorithm);
      EXPECT_EQ(stats.shared_versions, stats.versions);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST_P(KairosAtScaleTest, CollapsingLosesOnlyWhatItReports) {
  database_.generate({.shape = GenerateOptions::Shape::grid,
                      .scale = 10,
                      .versions = 6,
                      .change = 0.01,
                      .seed = GetParam(),
                      .weights = true});
  RunStats stats;
  const auto rough = values(PageRank{}, {.collapse = 1e-3}, &stats).back();
  const auto exact = values(PageRank{.tolerance = 1e-10}, {}).back();
  double error = 0;
  for (std::size_t v = 0; v < exact.size(); ++v)
    error += std::abs(exact[v].real() - rough[v].real());
  EXPECT_GT(error, 1e-5);
  EXPECT_LT(error, stats.collapse_loss);
  values(PageRank{}, {}, &stats);
  EXPECT_EQ(stats.collapse_loss, 0);
}

INSTANTIATE_TEST_SUITE_P(Seeds, KairosAtScaleTest, ::testing::Range(0U, 4U));

TEST_P(KairosTest, ABadWeightStopsItAtItsOwnVersion) {
  for (const int weight : {1, 2, -1, 3}) {
    Transaction transaction = database_.begin();
    transaction.add_edge("a", "b", {{"weight", weight}});
    std::move(transaction).commit("weigh");
  }
  for (const Algorithm& algorithm :
       std::vector<Algorithm>{Sssp{"a"}, PageRank{.weight = "weight"}}) {
    int delivered = 0;
    expect_error(ErrorKind::bad_input, "negative", [&] {
      database_.run(algorithm, "::HEAD", [&](const auto&, const auto&) { ++delivered; },
                    {.engine = Engine::kairos});
    });
    EXPECT_EQ(delivered, 2);
  }
}

}  // namespace
}  // namespace varve::testing
