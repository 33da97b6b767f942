// The flags that say how to run an algorithm, and which part of its result is wanted.
#pragma once

#include <set>
#include "engines/selection.h"
#include "tools/cli/command.h"

namespace varve::cli {

std::vector<Parameter> selection_parameters();
RunOptions run_options_of(const Arguments& arguments);
/// With a progress bar.
RunOptions run_options_of(Context& context);
/// Prints the notes, and the explanation and the timings where they were asked for.
void report_run(Context& context, const Arguments& arguments, const RunStats& stats);

/// --summary, --top, --vertex or --changes; else every vertex.
engines::Selection selection_of(const Arguments& arguments);

}  // namespace varve::cli
