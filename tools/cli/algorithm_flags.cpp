#include "tools/cli/algorithm_flags.h"

#include <fmt/core.h>

#include <algorithm>
#include "engines/algorithms/names.h"

namespace varve::cli {

std::vector<Parameter> algorithm_parameters() {
  return {
      {"--source", "KEY", "bfs, sssp: the vertex to start from"},
      {"--weight", "PROPERTY", "sssp: an edge's length, or 1 where absent: weight. pagerank: none"},
      {"--damping", "D", "pagerank: 0.85"},
      {"--tolerance", "T", "pagerank, tunkrank: stop below this L1 change in a round: 1e-6"},
      {"--iterations", "N", "pagerank: run exactly N rounds instead. cdlp: 10"},
      {"--p", "P", "tunkrank: the chance that a follower passes it on: 0.05"},
      {"--left", "LABEL", "matching: the label of one side, or 'even' for even keys"},
      {"--direction", "WAY", "degree: out, in or both: out"}};
}

Algorithm algorithm_of(const Arguments& arguments) {
  Properties settings;
  for (const Parameter& flag : algorithm_parameters()) {
    const std::string& name = flag.names;
    if (!arguments.has(name)) continue;
    Value& setting = settings[name.substr(2)];
    if (name == "--iterations")
      setting = *arguments.count(name, 0, 1'000'000);
    else if (name == "--damping" || name == "--tolerance" || name == "--p")
      setting = *arguments.number(name);
    else
      setting = arguments.text(name);
  }
  return engines::algorithm_named(arguments.text("ALGORITHM"), std::move(settings), "--");
}

}  // namespace varve::cli
