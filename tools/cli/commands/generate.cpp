#include <fmt/core.h>

#include "storage/util/text.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void generate(Context& context) {
  using Shape = GenerateOptions::Shape;
  const Arguments& arguments = context.arguments();
  GenerateOptions options;
  options.shape =
      arguments.choice<Shape>("SHAPE", {{"kronecker", Shape::kronecker}, {"grid", Shape::grid}})
          .value_or(options.shape);
  options.scale = static_cast<unsigned>(arguments.count("--scale", 1, 30).value_or(options.scale));
  options.versions = arguments.count("--versions", 1, UINT64_MAX).value_or(options.versions);
  options.change = arguments.share("--change").value_or(options.change);
  options.seed = arguments.count("--seed", 0, UINT64_MAX).value_or(options.seed);
  options.weights = arguments.has("--weights");
  options.progress = context.progress();
  Context::create(context.new_database_folder(), !arguments.has("--undirected"),
                  [&](Database& database) {
                    database.generate(options);
                    const Version head = database.version();
                    context.say(fmt::format("Generated {}; now {}.",
                                            storage::counted(options.versions, "version"),
                                            size_text(head.vertex_count, head.edge_count)));
                  });
}

}  // namespace

Command generate_command() {
  using Count = Parameter::Count;
  return {"generate",
          "Create a database with a synthetic history",
          {{"SHAPE", "", "kronecker (like a social network) or grid (like roads)", Count::required},
           {"--scale", "N", "2^N vertices, with keys from 0; required", Count::required},
           {"--versions", "K", "Versions, a day apart (default: 1)"},
           {"--change", "SHARE", "Of the edges that each version changes (default: 0.1%)"},
           {"--seed", "S", "The same seed gives the same history (default: 1)"},
           {"--undirected", "", "Edges have no direction"},
           {"--weights", "", "Give each edge a weight from 1 to 255"}},
          {"varve generate kronecker --scale 16 --versions 64 --undirected",
           "varve generate grid --scale 20 --weights --db roads.varve"},
          generate};
}

}  // namespace varve::cli
