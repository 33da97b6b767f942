#include "tools/cli/algorithm_flags.h"

#include <fmt/core.h>

#include <algorithm>
#include "engines/algorithms/names.h"

namespace varve::cli {

std::vector<Parameter> algorithm_parameters() {
  return {{"--source", "KEY", "bfs, sssp: the vertex to start from"},
          {"--weight", "PROPERTY",
           "sssp: an edge's length, or 1 where absent (default: weight). pagerank: its share"},
          {"--damping", "D", "pagerank: the chance of following an edge (default: 0.85)"},
          {"--tolerance", "T",
           "pagerank, tunkrank: stop below this L1 change in a round (default: 1e-6)"},
          {"--iterations", "N",
           "pagerank: run exactly N rounds instead. cdlp: its rounds (default: 10)"},
          {"--p", "P", "tunkrank: the chance that a follower passes it on (default: 0.05)"},
          {"--left", "LABEL", "matching: the label of one side, or 'even' for even keys"},
          {"--direction", "WAY", "degree: out, in or both (default: out)"}};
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
