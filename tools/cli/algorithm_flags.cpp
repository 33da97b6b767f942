#include "tools/cli/algorithm_flags.h"

#include <fmt/core.h>

#include <algorithm>

namespace varve::cli {
namespace {

Key source_of(const Arguments& arguments) {
  return arguments.required("--source", "name the vertex to start from, as in --source 1");
}

Algorithm pagerank(const Arguments& arguments) {
  if (arguments.has("--iterations") && arguments.has("--tolerance")) {
    throw usage_error("--iterations and --tolerance exclude each other", "keep one of them");
  }
  PageRank settings{.weight = arguments.text("--weight")};
  settings.damping = arguments.number("--damping").value_or(settings.damping);
  settings.tolerance = arguments.number("--tolerance").value_or(settings.tolerance);
  if (const auto rounds = arguments.count("--iterations", 0, 1'000'000))
    settings.iterations = static_cast<unsigned>(*rounds);
  return settings;
}

Algorithm bfs(const Arguments& arguments) { return Bfs{source_of(arguments)}; }

Algorithm sssp(const Arguments& arguments) {
  return Sssp{source_of(arguments), arguments.text("--weight", "weight")};
}

Algorithm tunkrank(const Arguments& arguments) {
  const TunkRank usual;
  return TunkRank{arguments.number("--p").value_or(usual.p),
                  arguments.number("--tolerance").value_or(usual.tolerance)};
}

Algorithm cdlp(const Arguments& arguments) {
  return Cdlp{static_cast<unsigned>(
      arguments.count("--iterations", 0, 1'000'000).value_or(Cdlp().iterations))};
}

Algorithm matching(const Arguments& arguments) {
  const std::string left = arguments.required(
      "--left", "name the label of one side, or write --left even for the even integer keys");
  return left == "even" ? Matching{} : Matching{left};
}

template <class Settings>
Algorithm plain(const Arguments& /*arguments*/) {
  return Settings();
}

Algorithm degree(const Arguments& arguments) {
  return Degree{arguments
                    .choice<Direction>(
                        "--direction",
                        {{"out", Direction::out}, {"in", Direction::in}, {"both", Direction::both}})
                    .value_or(Direction::out)};
}

struct Syntax {
  Algorithm (*read)(const Arguments&) = nullptr;
  std::vector<std::string> flags;
};

}  // namespace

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
  const Syntax syntax =
      arguments
          .choice<Syntax>(
              "ALGORITHM",
              {{"pagerank", {pagerank, {"--damping", "--tolerance", "--iterations", "--weight"}}},
               {"tunkrank", {tunkrank, {"--p", "--tolerance"}}},
               {"bfs", {bfs, {"--source"}}},
               {"sssp", {sssp, {"--source", "--weight"}}},
               {"wcc", {plain<Wcc>, {}}},
               {"scc", {plain<Scc>, {}}},
               {"triangles", {plain<Triangles>, {}}},
               {"kcore", {plain<KCore>, {}}},
               {"lcc", {plain<Lcc>, {}}},
               {"cdlp", {cdlp, {"--iterations"}}},
               {"matching", {matching, {"--left"}}},
               {"degree", {degree, {"--direction"}}}})
          .value_or(Syntax());
  for (const Parameter& flag : algorithm_parameters()) {
    if (arguments.has(flag.names) && std::ranges::count(syntax.flags, flag.names) == 0) {
      throw usage_error(fmt::format("{} does not take {}", arguments.text("ALGORITHM"), flag.names),
                        "see 'varve run --help'");
    }
  }
  return syntax.read(arguments);
}

}  // namespace varve::cli
