#pragma once

#include "engines/selection.h"
#include "tools/cli/context.h"

namespace varve::cli {

/// Prints the rows of a run. For a person, a summary of several versions ends with a sparkline for
/// each column of numbers.
class RunTable {
 public:
  RunTable(Context& context, const Algorithm& algorithm);

  bool is_summary() const { return selection_.is_summary(); }
  /// In a table for people, the versions of a list such as "main,what-if" then show those names.
  void show_names_in(const std::string& range, const Database& database);
  /// It must not outlive the table.
  ResultCallback printer();
  void finish();

 private:
  Context& context_;
  engines::Selection selection_;
  std::map<VersionId, std::string> names_;
  std::vector<std::string> columns_;
  std::unique_ptr<io::TableWriter> table_;
  std::vector<std::vector<double>> series_;  ///< By column, with NaN for no number.
};

}  // namespace varve::cli
