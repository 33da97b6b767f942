// The flags that say how to run an algorithm, and which part of its result is wanted.
#pragma once

#include <set>
#include "tools/cli/command.h"

namespace varve::cli {

std::vector<Parameter> selection_parameters();
RunOptions run_options_of(Context& context);
/// Prints the notes, and the timings where they were asked for.
void report_run(Context& context, const RunStats& stats);

/// --summary, --top or --vertex; else every vertex.
class Selection {
 public:
  explicit Selection(const Arguments& arguments);

  bool is_summary() const { return summary_; }
  /// Requires !is_summary().
  void for_each(const Result& result, const std::function<void(const Key&, const Value&)>& visit);
  /// Names the vertices that were asked for, and that no result had.
  void report_unseen(Context& context) const;

 private:
  bool summary_;
  std::optional<std::uint64_t> top_;
  std::set<Key> vertices_;
  std::set<Key> unseen_;
};

}  // namespace varve::cli
