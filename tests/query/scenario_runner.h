#pragma once

#include <optional>

#include "query/execute.h"
#include "tests/query/feature_file.h"
#include "tests/support/scratch.h"
#include "varve/database.h"

namespace varve::testing {

/// Runs scenarios on branches of one database, and checks their rows, side effects and errors.
class ScenarioRunner {
 public:
  /// `graphs` is the folder of the TCK's named graphs.
  explicit ScenarioRunner(std::filesystem::path graphs, bool directed = true);

  /// What went wrong, if anything.
  std::optional<std::string> run(const Scenario& scenario);

 private:
  void take(const FeatureStep& step);
  void execute(const std::string& text);
  void add_procedure(const FeatureStep& step);
  void check_rows(const FeatureStep& step) const;
  void check_error(const std::string& words) const;
  void check_side_effects(const FeatureStep& step) const;

  std::filesystem::path graphs_;
  Scratch scratch_;
  Database database_;
  std::shared_ptr<query::GraphPool> pool_ = std::make_shared<query::GraphPool>();
  std::shared_ptr<const storage::Folder> folder_;
  std::vector<query::Procedure> procedures_;
  QueryOptions options_;
  Version before_;
  QueryResult result_;
  std::optional<query::QueryError> error_;
};

}  // namespace varve::testing
