#pragma once

#include "tools/cli/context.h"
#include "varve/diff.h"

namespace varve::cli {

/// Prints `change,kind,src,dst,type,key,property,old,new`.
void print_changes(Context& context, const Diff& changes);

}  // namespace varve::cli
