// Gherkin, as far as the TCK and our own query tests use it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace varve::testing {

struct FeatureStep {
  std::string words;  ///< Without Given, When, Then or And.
  std::string text;
  std::vector<std::vector<std::string>> table;
};

struct Scenario {
  std::string name;  ///< As in "Match1 [3] #2".
  std::vector<FeatureStep> steps;
};

/// With a scenario for each example of an outline.
std::vector<Scenario> read_feature(const std::filesystem::path& file);

}  // namespace varve::testing
