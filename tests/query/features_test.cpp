// The openCypher TCK, and our own scenarios in its form.
#include <cstdlib>
#include <fstream>

#include <gtest/gtest.h>

#include "tests/query/scenario_runner.h"

namespace varve::testing {
namespace {

namespace fs = std::filesystem;

const fs::path kOwnFolder = fs::path(VARVE_SOURCE_DIR) / "tests" / "query";

TEST(Tck, JustTheListedCasesFail) {
  const char* data = std::getenv("VARVE_TEST_DATA");
  const fs::path tck =
      (data != nullptr ? data : fs::path(VARVE_SOURCE_DIR) / ".." / "shared" / "data") /
      "opencypher-tck";
  if (!fs::exists(tck)) {
    ASSERT_EQ(std::getenv("VARVE_FAIL_ON_SKIP"), nullptr) << "there is no " << tck;
    GTEST_SKIP() << "no TCK: set VARVE_TEST_DATA";
  }
  std::set<std::string> listed;
  std::ifstream list(kOwnFolder / "tck_failures.txt");
  for (std::string line; std::getline(list, line);) listed.insert(line);
  ScenarioRunner runner(tck / "graphs");
  std::size_t cases = 0;
  for (const auto& entry : fs::recursive_directory_iterator(tck / "features")) {
    if (entry.path().extension() != ".feature" ||
        entry.path().parent_path().filename() == "temporal")
      continue;
    for (const Scenario& scenario : read_feature(entry.path())) {
      ++cases;
      const auto fault = runner.run(scenario);
      if (fault.has_value() != listed.contains(scenario.name))
        ADD_FAILURE() << "TCK " << scenario.name << " @ "
                      << fault.value_or("it passes, so take it off the list");
    }
  }
  EXPECT_EQ(cases, 2893U);
  EXPECT_LE(listed.size(), cases / 10);
}

TEST(Features, OurOwnPass) {
  for (const std::string name : {"history", "keys", "paths", "undirected", "values"}) {
    ScenarioRunner runner({}, name != "undirected");
    const auto scenarios = read_feature(kOwnFolder / "features" / (name + ".feature"));
    EXPECT_FALSE(scenarios.empty());
    for (const Scenario& scenario : scenarios)
      EXPECT_EQ(runner.run(scenario).value_or(""), "") << scenario.name;
  }
}

}  // namespace

}  // namespace varve::testing
