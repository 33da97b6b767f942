#include "varve/export.h"

#include <iostream>

#include "src/export/graph_table.h"
#include "storage/history/revisions.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void export_version(Context& context) {
  const Arguments& arguments = context.arguments();
  if (storage::is_range(arguments.text("REV"))) {
    if (arguments.has("--vertices") || arguments.has("--format"))
      throw usage_error("a range is written as GEXF, with both vertices and edges",
                        "leave out --vertices and --format, or name one version");
    return export_timeline(context.open(), arguments.text("REV"), arguments.text("--output"));
  }
  const Snapshot snapshot = context.open().snapshot(arguments.text("REV", "HEAD"));
  const bool vertices = arguments.has("--vertices");
  if (arguments.text("--output", "-") == "-") {
    (vertices ? io::write_vertices : io::write_edges)(snapshot, std::cout, context.style());
    return;
  }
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
      {{"REV", "", "The version, or for .gexf a range (default: HEAD)"},
       {"--vertices", "", "Write the vertices instead of the edges"},
       {"-o,--output", "FILE", "A .csv, .tsv, .jsonl, .graphml, .gexf or .dot file, or FOLDER/"}},
      {"varve export -o edges.csv", "varve export -o backup/",
       "varve export ::HEAD -o timeline.gexf",
       "varve export 'main@{2004-06-01}' --vertices --format jsonl"},
      export_version};
}

}  // namespace varve::cli
