#include "tools/cli/partition_flags.h"
#include "varve/plan.h"

namespace varve::cli {

std::optional<PartitionMethod> partition_method_of(const Arguments& arguments,
                                                   const std::string& flag) {
  return arguments.choice<PartitionMethod>(flag, {{"grid", PartitionMethod::grid},
                                                  {"hybrid", PartitionMethod::hybrid},
                                                  {"ginger", PartitionMethod::ginger},
                                                  {"hot-cold", PartitionMethod::hot_cold}});
}

std::shared_ptr<const Heat> heat_of(const Arguments& arguments) {
  return arguments.has("--heat") ? std::make_shared<Heat>(read_heat(arguments.text("--heat")))
                                 : nullptr;
}

}  // namespace varve::cli
