// The rows of diffs and of conflicts.
#pragma once

#include "tools/cli/context.h"
#include "varve/diff.h"
#include "varve/merge.h"

namespace varve::cli {

std::vector<std::string> change_columns();
std::vector<Value> change_row(const Change& change);

void print_changes(Context& context, const Diff& changes);
/// In the form that --resolve reads.
void print_conflicts(Context& context, const std::vector<Conflict>& conflicts);

}  // namespace varve::cli
