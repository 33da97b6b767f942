#include "varve/export.h"

#include <iostream>

#include "src/io/graph_table.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void export_version(Context& context) {
  const Arguments& arguments = context.arguments();
  const Snapshot snapshot = context.open().snapshot(arguments.text("REV", "HEAD"));
  const bool vertices = arguments.has("--vertices");
  if (arguments.text("--output", "-") == "-")
    return (vertices ? io::write_vertices : io::write_edges)(snapshot, std::cout, context.style());
  const auto format = arguments.choice<ExportFormat>(
      "--format", {{"csv", ExportFormat::csv}, {"jsonl", ExportFormat::jsonl}});
  export_graph(snapshot, std::filesystem::path(arguments.text("--output")),
               {vertices, format, arguments.has("--raw")});
}

}  // namespace

Command export_command() {
  return {
      "export",
      "Write out the edges or the vertices of a version",
      {{"REV", "", "The version: HEAD"},
       {"--vertices", "", "Write the vertices instead of the edges"},
       {"-o,--output", "FILE", "Write to a .csv, .tsv or .jsonl file"}},
      {"varve export -o edges.csv", "varve export 'main@{2004-06-01}' --vertices --format jsonl"},
      export_version};
}

}  // namespace varve::cli
