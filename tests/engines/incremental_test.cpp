// The incremental engine against the plain algorithms, and against fresh runs of the kernels.
#include <map>
#include <random>

#include <gtest/gtest.h>

#include "storage/util/parallel.h"
#include "tests/engines/verifiers.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::testing {
namespace {

std::vector<Algorithm> repairable(const Key& source) {
  return {Bfs{source},
          Sssp{source},
          Wcc{},
          Triangles{},
          Lcc{},
          Degree{Direction::out},
          Degree{Direction::in},
          Degree{Direction::both},
          PageRank{},
          PageRank{.weight = "weight"},
          TunkRank{},
          TunkRank{0.6},
          TunkRank{0, 1e-9}};
}

bool is_rank(const Algorithm& algorithm) {
  return algorithm.index() <= Algorithm(TunkRank()).index();
}

/// All that a result can say.
struct Said {
  std::map<Key, Value> values;
  std::vector<std::pair<Key, Value>> top;
  std::vector<Value> summary;
  std::vector<std::pair<Key, Value>> changes;
};

class IncrementalTest : public ::testing::TestWithParam<unsigned> {
 protected:
  std::vector<Said> said(const Algorithm& algorithm, const std::string& range,
                         const RunOptions& options) {
    std::vector<Said> all;
    const auto keep = [&](const Version&, const Result& result) {
      Said& now = all.emplace_back(Said{{}, result.top(7), result.summary(), {}});
      result.for_each([&](const Key& key, const Value& value) { now.values.emplace(key, value); });
      result.for_each_change(
          [&](const Key& key, const Value& value) { now.changes.emplace_back(key, value); });
    };
    stats_ = database_.run(algorithm, range, keep, options);
    return all;
  }

  static void expect_changes(const std::vector<Said>& all) {
    std::map<Key, Value> before;
    for (const Said& now : all) {
      std::map<Key, Value> changes;
      for (const auto& [key, value] : before) {
        if (!now.values.contains(key) && !value.is_absent()) changes[key] = {};
      }
      for (const auto& [key, value] : now.values) {
        if (!before.contains(key) || before[key] != value) changes[key] = value;
      }
      ASSERT_EQ(now.changes, decltype(now.changes)(changes.begin(), changes.end()));
      before = now.values;
    }
  }

  void expect_as_fresh(const Algorithm& algorithm, const std::string& range,
                       const RunOptions& options) {
    SCOPED_TRACE(algorithm.index());
    const std::vector<Said> fresh = said(algorithm, range, {.engine = Engine::traveler});
    const std::vector<Said> found = said(algorithm, range, options);
    ASSERT_EQ(found.size(), fresh.size());
    for (std::size_t i = 0; i < fresh.size(); ++i) {
      if (!is_rank(algorithm)) {
        ASSERT_TRUE(found[i].values == fresh[i].values) << i;
        ASSERT_EQ(found[i].top, fresh[i].top) << i;
        ASSERT_EQ(found[i].summary, fresh[i].summary) << i;
        continue;
      }
      double error = 0;
      double total = 1e-300;
      for (const auto& [key, value] : fresh[i].values) {
        error += std::abs(value.real() - found[i].values.at(key).real());
        total += value.real() + (std::holds_alternative<TunkRank>(algorithm) ? 1 : 0);
      }
      ASSERT_LT(error / total, 1.2e-5) << i;
    }
    if (!is_rank(algorithm)) expect_changes(found);
  }

  std::string backwards() const {
    std::string list;
    for (const Version& version : database_.log("::HEAD"))
      list += (list.empty() ? "" : ",") + version.id.to_string();
    return list;
  }

  /// A sparse graph that keeps its size, with many bridges and weights of zero. Vertex 0 has far
  /// more edges than the rest, and vertex 1 comes and goes.
  void churn(int vertices, int edges, int versions, int edits) {
    std::mt19937 random(GetParam());
    std::vector<EdgeId> made;
    const auto pick = [&] { return random() % 8 == 0 ? 0 : random() % vertices; };
    for (int version = 0; version < versions; ++version) {
      Transaction transaction = database_.begin();
      for (int left = version == 0 ? edges : 1 + static_cast<int>(random() % edits); left > 0;
           --left) {
        const EdgeId id{pick(), pick(), "", random() % 5 == 0 ? "twin" : ""};
        transaction.add_edge(
            id, {{"weight", std::array{0.0, 0.0, 0.1, 0.2, 0.3, 1e17}.at(random() % 6)}});
        version == 0 ? made.push_back(id)
                     : static_cast<void>(transaction.remove_edge(
                           std::exchange(made[random() % made.size()], id)));
      }
      if (version % 9 == 8)
        transaction.remove_vertex(version % 2 == 0 ? 1 : 2 + random() % vertices);
      if (version % 18 == 11) transaction.add_edge(1, 0);
      std::move(transaction).commit("Churn");
    }
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
  RunStats stats_;
};

TEST_P(IncrementalTest, AnyOrderOfVersionsOfARandomHistory) {
  RandomEdits random(GetParam(), {.vertices = GetParam() < 2 ? 14 : 40, .most_edits = 8});
  const auto versions = make_history(database_, random, 60);
  std::map<std::string, const Model*> models;
  std::string list = "::main";
  for (const ModelVersion& version : versions) models[version.id] = &version.graph;
  for (int i = 0; i < 25; ++i) list += "," + versions[random.below(versions.size())].id;
  for (const Algorithm& algorithm : repairable(GetParam() < 2 ? Key("04") : Key(1))) {
    SCOPED_TRACE(algorithm.index());
    const auto check = [&](const Version& version, const Result& result) {
      if (!HasFailure()) expect_answer(result, *models.at(version.id.to_string()), algorithm);
    };
    EXPECT_GT(database_.run(algorithm, list, check, {.repair = Repair::always}).repaired_versions,
              20U);
    EXPECT_EQ(
        database_.run(algorithm, "::main", check, {.repair = Repair::never}).repaired_versions, 0U);
  }
}

TEST_P(IncrementalTest, HeavyRemovalsForwardAndBackward) {
  churn(60, GetParam() < 2 ? 50 : 150, 120, 8);
  for (const Algorithm& algorithm : repairable(1)) {
    expect_as_fresh(algorithm, "::HEAD," + backwards(), {.repair = Repair::always});
    EXPECT_GT(stats_.repaired_versions, 220U);
  }
}

TEST_P(IncrementalTest, HubsOnAnyNumberOfThreads) {
  churn(1500, 5000, 12, 150);
  for (const Algorithm& algorithm :
       std::vector<Algorithm>{Lcc{}, Triangles{}, Wcc{}, Sssp{0}, Bfs{1}}) {
    storage::ThreadPool(GetParam() < 2 ? 8 : 1).run([&] {
      expect_as_fresh(algorithm, "::HEAD", {.engine = Engine::incremental});
    });
  }
  expect_as_fresh(Wcc{}, "::HEAD", {.memory_bytes = 20'000});
}

TEST_P(IncrementalTest, PushedRanksDoNotDrift) {
  database_.generate({.shape = GenerateOptions::Shape::grid,
                      .scale = 10,
                      .versions = 400,
                      .change = 1e-9,
                      .seed = GetParam()});
  for (const Algorithm& algorithm : std::vector<Algorithm>{PageRank{}, TunkRank{0.5}}) {
    const RunStats stats =
        database_.run(algorithm, "::HEAD",
                      [&](const Version& version, const Result& result) {
                        if (version.id == database_.version().id)
                          expect_answer(result, Model::of(database_.snapshot()), algorithm);
                      },
                      {.engine = Engine::incremental});
    EXPECT_GT(stats.repaired_versions, 390U);
  }
}

TEST_P(IncrementalTest, APieceThatWasTheOnlyBridge) {
  Transaction first = database_.begin();
  for (int v = 0; v < 20; ++v) first.add_edge(v, v + 1);
  std::move(first).commit("A path");
  Transaction second = database_.begin();
  second.remove_vertex(10);
  second.remove_edge({GetParam(), GetParam() + 1});
  std::move(second).commit("Cut");
  EXPECT_EQ(said(Wcc{}, "::HEAD", {.repair = Repair::always}).back().summary,
            (std::vector<Value>{3, 10}));
  EXPECT_EQ(stats_.repaired_versions, 1U);
}

TEST_P(IncrementalTest, AutoChangesItsMindAndSaysWhy) {
  database_.generate({.scale = 9, .versions = 30, .change = 0.002, .seed = GetParam()});
  std::string range = "::HEAD";
  for (int i = 0; i < 8; ++i) {
    const std::string name = "b" + std::to_string(i);
    database_.create_branch(name);
    Transaction transaction = database_.begin(name);
    transaction.add_edge(i, 100);
    std::move(transaction).commit(name);
    range += "," + name;
  }
  expect_as_fresh(Triangles{}, range, {});
  EXPECT_EQ(stats_.engine, "incremental");
  EXPECT_GT(stats_.shared_versions, 0U);
  EXPECT_TRUE(stats_.explanation.at(1).starts_with("kairos ran 8 versions"))
      << stats_.explanation.at(1);
  expect_error(ErrorKind::invalid_argument, "cannot run kcore",
               [&] { said(KCore{}, range, {.engine = Engine::incremental}); });
}

INSTANTIATE_TEST_SUITE_P(Seeds, IncrementalTest, ::testing::Range(0U, 4U));

}  // namespace

}  // namespace varve::testing
