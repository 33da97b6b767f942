// Incremental programs, against the built-in algorithms and the naive model.
#include <cmath>

#include <gtest/gtest.h>

#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::testing {
namespace {

using igas::Node;

/// The least number of hops from a vertex with the label, by rounds that count up where a path is
/// lost.
struct HopsFromPeople : igas::Program<double> {
  std::int64_t reached = 0;

  static double init(const igas::Graph& /*graph*/, Node /*node*/) { return INFINITY; }

  static void find_inconsistent(const igas::Graph& /*graph*/, const igas::Batch& batch,
                                igas::States<double>& /*hops*/, igas::Inconsistent& list) {
    for (const auto* links : {&batch.added_edges, &batch.removed_edges}) {
      for (const igas::Link& link : *links) list.add(link.source), list.add(link.target);
    }
    for (const auto* nodes : {&batch.added_vertices, &batch.changed_vertices}) {
      for (const Node node : *nodes) list.add(node);
    }
  }

  static double update(const igas::Graph& graph, Node node, const igas::States<double>& hops) {
    double best = graph.vertex(node).labels.contains("Person") ? 0 : INFINITY;
    graph.for_each_link(node, Direction::in, [&](Node neighbor, const igas::Link&) {
      best = std::min(best, hops[neighbor] + 1);
    });
    return best > 50 ? INFINITY : best;
  }

  static void scatter(const igas::Graph& graph, Node node, double before,
                      const igas::States<double>& hops, igas::Inconsistent& list) {
    graph.for_each_link(node, Direction::out, [&](Node neighbor, const igas::Link&) {
      list.add(neighbor, std::min(before, hops[node]));
    });
  }

  void merge(const double* before, const double* after) {
    reached +=
        int{after != nullptr && *after < INFINITY} - int{before != nullptr && *before < INFINITY};
  }
};

std::map<Key, double> naive_hops(const Model& graph) {
  std::map<Key, double> hops;
  for (const auto& [key, vertex] : graph.vertices)
    hops[key] = vertex.labels.contains("Person") ? 0 : INFINITY;
  for (std::size_t round = 0; round < hops.size(); ++round) {
    for (const auto& [id, properties] : graph.edges) {
      hops[id.target] = std::min(hops[id.target], hops[id.source] + 1);
      if (!graph.directed) hops[id.source] = std::min(hops[id.source], hops[id.target] + 1);
    }
  }
  return hops;
}

/// Each vertex's total of outgoing weights, kept without reading any arc again.
struct WeightTotals : igas::Program<double> {
  static double init(const igas::Graph& /*graph*/, Node /*node*/) { return 0; }

  static void find_inconsistent(const igas::Graph& graph, const igas::Batch& batch,
                                igas::States<double>& totals, igas::Inconsistent& /*list*/) {
    for (const igas::Link& link : batch.removed_edges)
      totals.set(link.source, totals[link.source] - graph.edge(link).properties.at("w").number());
    for (const igas::Link& link : batch.added_edges)
      totals.set(link.source, totals[link.source] + link.weight);
  }

  static bool worth_repairing(const igas::Graph& /*graph*/, const igas::Batch& batch,
                              const igas::Inconsistent& /*list*/) {
    return batch.added_edges.size() < 2;
  }

  static double update(const igas::Graph& graph, Node node,
                       const igas::States<double>& /*totals*/) {
    double total = 0;
    graph.for_each_link(node, Direction::out,
                        [&](Node, const igas::Link& link) { total += link.weight; });
    return total;
  }
};

class IgasTest : public ::testing::TestWithParam<unsigned> {
 protected:
  Scratch scratch_;
};

TEST_P(IgasTest, RepairsAndFreshRunsMatchTheModel) {
  Database database = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
  RandomEdits random(GetParam(), {.vertices = 25, .most_edits = 6});
  const auto versions = make_history(database, random, 70);
  std::map<std::string, const Model*> models;
  std::string list = "::main";
  for (const ModelVersion& version : versions) models[version.id] = &version.graph;
  for (int i = 0; i < 15; ++i) list += "," + versions[random.below(versions.size())].id;
  const auto check = [&](const Version& version, const igas::States<double>& hops,
                         const HopsFromPeople& program) {
    std::map<Key, double> found;
    hops.for_each([&](const Key& key, double value) { found[key] = value; });
    ASSERT_EQ(found, naive_hops(*models.at(version.id.to_string())));
    EXPECT_EQ(program.reached, std::ranges::count_if(found, [](const auto& entry) {
                return entry.second < INFINITY;
              }));
  };
  EXPECT_GT(
      database.run(HopsFromPeople{}, list, check, {.repair = Repair::always}).repaired_versions,
      15U);
  EXPECT_GT(database.run(HopsFromPeople{}, list, check).repaired_versions, 0U);
  EXPECT_EQ(
      database.run(HopsFromPeople{}, list, check, {.engine = Engine::traveler}).repaired_versions,
      0U);
  expect_error(ErrorKind::invalid_argument, "kairos engine cannot run",
               [&] { database.run(HopsFromPeople{}, list, check, {.engine = Engine::kairos}); });
}

TEST_F(IgasTest, TheProgramsOwnCheckChoosesThePath) {
  Database database = Database::create(scratch_ / "db");
  for (const std::vector<int>& weights : {std::vector{1}, {2}, {4, 8}, {16}}) {
    Transaction transaction = database.begin();
    for (std::size_t i = 0; i < weights.size(); ++i)
      transaction.add_edge("a", i, {{"w", weights[i]}});
    std::move(transaction).commit("Weigh");
  }
  std::vector<double> totals;
  const RunStats stats = database.run(
      WeightTotals{{"w"}}, "::HEAD",
      [&](const Version&, const auto& states) { totals.push_back(*states.find("a")); });
  EXPECT_EQ(totals, (std::vector<double>{1, 2, 12, 24}));
  EXPECT_EQ(stats.repaired_versions, 2U);
}

INSTANTIATE_TEST_SUITE_P(Seeds, IgasTest, ::testing::Range(0U, 4U));

}  // namespace

}  // namespace varve::testing
