// The flags that say how to run an algorithm, and which part of its result is wanted.
#pragma once

#include <set>
#include "tools/cli/command.h"

namespace varve::cli {

std::vector<Parameter> selection_parameters();
RunOptions run_options_of(const Arguments& arguments);
/// With a progress bar.
RunOptions run_options_of(Context& context);
/// Prints the notes, and the explanation and the timings where they were asked for.
void report_run(Context& context, const Arguments& arguments, const RunStats& stats);

/// --summary, --top, --vertex or --changes; else every vertex.
class Selection {
 public:
  explicit Selection(const Arguments& arguments);

  bool is_summary() const { return summary_; }
  /// Requires !is_summary().
  void for_each(const Result& result, const std::function<void(const Key&, const Value&)>& visit);
  std::vector<std::string> columns(const Algorithm& algorithm) const;
  void for_each_row(const Context& context, const Version& version, const Result& result,
                    const std::function<void(const std::vector<Value>&)>& visit);
  /// Names the vertices that were asked for, and that no result had.
  void report_unseen(Context& context) const;

 private:
  bool summary_;
  bool changes_;
  std::optional<std::uint64_t> top_;
  std::set<Key> vertices_;
  std::set<Key> unseen_;
};

}  // namespace varve::cli
