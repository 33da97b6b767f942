#include "tools/cli/planning.h"

namespace varve::cli {
namespace {

void print_heat(Context& context) {
  const Measurement measured = measure_for(context, context.open());
  const auto table = context.table({"vertex", "updates", "messages"});
  for (const auto& [key, updates, messages] : measured.heat)
    table->add({Value(key), updates, messages});
  table->finish();
}

}  // namespace

Command heat_command() {
  return {"heat",
          "Count each vertex's updates, and its messages in a distributed run",
          {{"REV", "", "The version (default: HEAD)"},
           {"--run", "'ALGORITHM FLAGS'", "What to run (default: pagerank)"}},
          {"varve heat --run 'sssp --source 1' > heat.csv",
           "varve partition --parts 10 --method hot-cold --heat heat.csv"},
          print_heat};
}

}  // namespace varve::cli
