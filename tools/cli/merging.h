// What the commands that make a version out of others have in common.
#pragma once

#include "tools/cli/command.h"

namespace varve::cli {

/// `first`, then --branch, -m, --author and --date.
std::vector<Parameter> with_write_parameters(std::vector<Parameter> first);
WriteOptions write_options_of(const Arguments& arguments);

/// `first`, then the flags that settle conflicts, then those of a write.
std::vector<Parameter> with_merge_parameters(std::vector<Parameter> first);

MergeOptions merge_options_of(const Arguments& arguments);

/// Conflicts that are left are listed, and throw.
void report_merge(Context& context, const MergeOptions& options, const MergeResult& result);

using MergeMember = MergeResult (Database::*)(std::string_view, const MergeOptions&);
/// Calls the member on REV and reports the outcome.
void merge_and_report(Context& context, MergeMember merge);

/// "3f2a9c01b7de, with 5 vertices and 4 edges".
std::string version_text(const Version& version);

}  // namespace varve::cli
