#include <thread>

#include <gtest/gtest.h>

#include <fmt/format.h>
#include "storage/util/parallel.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::testing {
namespace {

std::multiset<std::string> rows_of(const QueryResult& result) {
  std::multiset<std::string> rows;
  for (const auto& row : result.rows) rows.insert(Cell(row).to_string());
  return rows;
}

class QueryTest : public ::testing::TestWithParam<unsigned> {
 protected:
  Scratch scratch_;
  Database database_ = Database::create(scratch_ / "db", {GetParam() % 2 == 0});
};

TEST_P(QueryTest, AnOldVersionAnswersAsAFreshImportOfItsExport) {
  RandomEdits random(GetParam(), {.vertices = 16, .most_edits = 8});
  const auto versions = make_history(database_, random, 40);
  for (std::size_t i = 0; i < versions.size(); i += 3) {
    export_graph(database_.snapshot(versions[i].id), scratch_ / "out/");
    Database fresh = Database::create(scratch_ / std::to_string(i), {database_.directed()});
    fresh.import(Import({.files = {scratch_ / "out/"}}));
    for (const char* text : {"MATCH (n) RETURN n", "MATCH p = (:Person)-[*1..2]->() RETURN p",
                             "MATCH (a)-[r]-(b) RETURN a, r, b, count(*)",
                             "MATCH (a) MATCH (b {weight: a.weight}) RETURN key(a), key(b)",
                             "MATCH p = shortestPath((a)-[*]-(b)) RETURN a, b, length(p)",
                             "CALL algo.wcc() YIELD node, value RETURN node, value"}) {
      EXPECT_EQ(rows_of(database_.query(text, {.at = versions[i].id})), rows_of(fresh.query(text)))
          << text;
    }
  }
}

TEST_P(QueryTest, ShortcutsAnswerAsThePlainWay) {
  RandomEdits random(GetParam(), {.vertices = 20, .most_edits = 5});
  for (const ModelVersion& version : make_history(database_, random, 25)) {
    const auto rows = [&](const std::string& text) {
      return rows_of(database_.query(text, {.at = version.id}));
    };
    for (const std::string hop : {"-->", "<--", "--"}) {
      const auto many = [&](const std::string& hops) {
        return hop.substr(0, hop.rfind('-')) + "[" + hops + "]" + hop.substr(hop.rfind('-'));
      };
      for (const std::string& path :
           {fmt::format("(a){0}(){0}(b)", hop), fmt::format("(a)--(){0}(){0}(b)", hop),
            "(a)" + many("*1..3") + "(b)", "(a)" + many("*0..2") + "(b)"}) {
        // A named path makes the engine list each one.
        const std::string plain = "MATCH p = " + path + " WITH a, b, p RETURN ";
        for (const char* columns :
             {"count(*)", "a, count(*)", "count(DISTINCT b)", "DISTINCT a, b"})
          ASSERT_EQ(rows("MATCH " + path + " RETURN " + columns), rows(plain + columns))
              << path << columns;
      }
      const std::string lengths = " WITH a, b, length(p) AS n WHERE a <> b ";
      const std::string all = "MATCH p = (a)" + many("*..3") + "(b)" + lengths;
      const std::string shortest = "hortestPath((a)" + many("*..3") + "(b))";
      ASSERT_EQ(
          rows(fmt::format("MATCH (a), (b) MATCH p = s{}{}RETURN a, b, n", shortest, lengths)),
          rows(all + "RETURN a, b, min(n)"));
      ASSERT_EQ(
          rows("MATCH p = allShortestPaths((a)" + many("*..3") + "(b))" + lengths +
               "RETURN a, b, count(*)"),
          rows(
              all +
              "WITH a, b, min(n) AS m, collect(n) AS ns RETURN a, b, size([n IN ns WHERE n = m])"));
    }
  }
}

TEST_P(QueryTest, LargeScansDoNotDependOnThreads) {
  database_.generate({.scale = 12, .versions = 3, .seed = GetParam(), .weights = true});
  for (const std::string tail :
       {"-[r]->(b) RETURN r.weight % 7, count(*), avg(r.weight), max(b), collect(key(a))[..9]",
        "--() RETURN a, count(*) AS n ORDER BY n DESC LIMIT 70",
        " WHERE key(a) % 97 = 1 RETURN a"}) {
    const auto serial = database_.query("WITH 1 AS one MATCH (a)" + tail).rows;
    for (const unsigned threads : {1U, 8U})
      storage::ThreadPool(threads).run(
          [&] { EXPECT_TRUE(database_.query("MATCH (a)" + tail).rows == serial) << tail; });
  }
}

TEST_P(QueryTest, ATransactionGroupsStatementsAndEdits) {
  database_.query("CREATE ({_key: 'a', n: 1})-[:T]->({_key: 'gone'})");
  Transaction transaction = database_.begin();
  database_.query(transaction, "MATCH (a {n: 1}) SET a.n = 2");
  transaction.remove_vertex("gone");
  transaction.add_edge("a", "b");
  expect_error(ErrorKind::bad_input, "divided by zero",
               [&] { database_.query(transaction, "CREATE (c) SET c.x = 1 / 0"); });
  EXPECT_EQ(rows_of(database_.query(transaction, "MATCH ({n: 2})-->(b) SET b.m = $m RETURN key(b)",
                                    {{{"m", 5}}})),
            std::multiset<std::string>{"['b']"});
  const Snapshot made = std::move(transaction).commit("Several");
  EXPECT_EQ(made.version().vertex_count, 2U);
  EXPECT_EQ(made.vertex("b")->properties.at("m"), Value(5));
  EXPECT_EQ(database_.query("MATCH (a {n: 2}) RETURN key(a)").rows.at(0).at(0).value(), Value("a"));
  EXPECT_EQ(database_.log().size(), 2U);
}

TEST_P(QueryTest, RacingWritesLoseNoUpdate) {
  std::array<std::jthread, 3> threads;
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (int i = 0; i < 8; ++i)
        database_.query("MERGE (c {_key: 'counter'}) SET c.n = coalesce(c.n, 0) + 1");
    });
  }
  threads = {};
  EXPECT_EQ(database_.snapshot().vertex("counter")->properties.at("n"), Value(24));
}

TEST_P(QueryTest, RunawaysEndCleanly) {
  database_.generate({.scale = 6});
  const auto expect_limit = [&](const std::string& message, const std::string& text,
                                const QueryOptions& options) {
    expect_error(ErrorKind::limit, message, [&] { database_.query(text, options); });
  };
  expect_limit("timeout", "MATCH ()-[*]-() RETURN count(*)",
               {.timeout = std::chrono::milliseconds(20)});
  for (const char* text :
       {"MATCH p = ()-[*]-() RETURN p ORDER BY length(p)", "RETURN range(1, 9000000000000000000)",
        "RETURN reduce(s = 'a', i IN range(1, 99) | s + s)",
        "RETURN reduce(s = [], i IN range(1, 90) | [s, s])",
        "UNWIND range(1, 9000) AS i CREATE ()"}) {
    expect_limit("memory", text, {.memory_bytes = 1 << 20});
  }
  expect_limit("100 deep", "RETURN reduce(s = [], i IN range(1, 200) | [s])", {});
  expect_limit("64 deep", "RETURN " + std::string(100'000, '['), {});
  expect_limit("too many operators", "RETURN " + std::string(100'000, '-') + "x", {});
  expect_error(ErrorKind::cancelled, "cancelled", [&] {
    database_.query("MATCH ()-[*]-() RETURN count(*)",
                    {.progress = [](const Progress&) { return false; }});
  });
  EXPECT_EQ(database_.log().size(), 1U);
}

INSTANTIATE_TEST_SUITE_P(Seeds, QueryTest, ::testing::Range(0U, 2U));

}  // namespace

}  // namespace varve::testing
