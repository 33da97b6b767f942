// What `import` and `stream` have in common.
#pragma once

#include <vector>

#include "tools/cli/command.h"
#include "varve/import.h"

namespace varve::cli {

/// `first`, then the flags that say how to read rows and where to write them.
std::vector<Parameter> with_import_parameters(std::vector<Parameter> first);
ImportOptions import_options_of(const Arguments& arguments);

/// The rows that were skipped, and the notes.
void say_remarks(Context& context, const ImportSummary& summary);
void say_totals(Context& context, const char* verb, const ImportSummary& summary,
                std::uint64_t skipped);

}  // namespace varve::cli
