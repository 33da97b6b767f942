// The flags that say how a graph is cut.
#pragma once

#include "tools/cli/arguments.h"
#include "varve/partition.h"

namespace varve::cli {

std::optional<PartitionMethod> partition_method_of(const Arguments& arguments,
                                                   const std::string& flag);

/// From --heat, or null.
std::shared_ptr<const Heat> heat_of(const Arguments& arguments);

}  // namespace varve::cli
