// Export, then import, gives the same graph.
#include <cmath>

#include <gtest/gtest.h>

#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::testing {
namespace {

class ExchangeTest : public ::testing::TestWithParam<unsigned> {
 protected:
  void expect_round_trips(const Snapshot& snapshot) {
    for (const std::string name : {"folder/", "graph.jsonl", "graph.graphml"}) {
      SCOPED_TRACE(name);
      export_graph(snapshot, scratch_ / name, {.raw = GetParam() >= 2});
      Import files({.files = {scratch_ / name}});
      Database copy =
          Database::create(scratch_ / ("copy" + std::to_string(++copies_)), {files.directed()});
      copy.import(std::move(files));
      const Model found = Model::of(copy.snapshot());
      const Model expected = Model::of(snapshot);
      EXPECT_EQ(found.edges, expected.edges);
      EXPECT_TRUE(found.vertices == expected.vertices);
      EXPECT_EQ(copy.version().fingerprint, snapshot.version().fingerprint);
    }
  }

  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
  int copies_ = 0;
};

TEST_P(ExchangeTest, RandomGraphs) {
  RandomEdits random(GetParam());
  const auto versions = make_history(database_, random, 24);
  for (std::size_t i = 0; i < versions.size(); i += 6)
    expect_round_trips(database_.snapshot(versions[i].id));
}

TEST_P(ExchangeTest, AwkwardTextInEveryPlace) {
  const std::vector<std::string> texts = {"007",
                                          "7.0",
                                          "=1+1",
                                          "'=1",
                                          "@f(x)",
                                          " a ",
                                          "a,b",
                                          "a;b",
                                          "q\"",
                                          "l\nm",
                                          "r\r\n",
                                          "\t",
                                          "# c",
                                          "%",
                                          "\\N",
                                          "true",
                                          "2004-04-16T00:00:00Z",
                                          "[1]",
                                          "<&]]>",
                                          "é😀",
                                          "src",
                                          "dst",
                                          "type",
                                          "Type",
                                          "key",
                                          "labels",
                                          "label",
                                          "labelV",
                                          "source",
                                          "target",
                                          "Weight",
                                          "n:int",
                                          "~id",
                                          ":ID",
                                          "property:src",
                                          "$graph",
                                          "varve:type",
                                          "Undirected"};
  Transaction transaction = database_.begin();
  for (const std::string& text : texts) {
    transaction.add_vertex(text, {text, "Other"}, {{text, text}, {"empty", ""}});
    transaction.add_vertex(text + "!", {}, {{text, ""}});
    transaction.add_edge({text, 1, text, text}, {{text, text}, {"list", Value::List{text, 1}}});
  }
  const std::vector<Value> values = {1,
                                     1.0,
                                     -0.0,
                                     std::nan(""),
                                     -HUGE_VAL,
                                     1e300,
                                     5e-324,
                                     INT64_MIN,
                                     INT64_MAX,
                                     "1",
                                     "",
                                     false,
                                     Timestamp{-1, 5},
                                     Value::List(),
                                     Value::List{Timestamp{}, std::nan("")},
                                     std::string("\0\x01\xef\xbf\xbf", 5)};
  for (std::size_t i = 0; i < values.size(); ++i)
    transaction.add_edge(i, INT64_MIN,
                         {{"mixed", values[i]}, {"own" + std::to_string(i), values[i]}});
  transaction.add_vertex("alone");
  expect_round_trips(std::move(transaction).commit("Awkward"));
}

TEST_P(ExchangeTest, GraphsWithoutEdges) {
  expect_round_trips(database_.begin().commit("Nothing"));
  Transaction transaction = database_.begin();
  transaction.add_vertex("# alone");
  expect_round_trips(std::move(transaction).commit("One"));
}

INSTANTIATE_TEST_SUITE_P(Seeds, ExchangeTest, ::testing::Range(0U, 4U));

}  // namespace

}  // namespace varve::testing
