#pragma once

#include <vector>

#include "tools/cli/context.h"

namespace varve::cli {

void print_changes(Context& context, const Diff& changes);
/// In the form that --resolve reads.
void print_conflicts(Context& context, const std::vector<Conflict>& conflicts);

}  // namespace varve::cli
