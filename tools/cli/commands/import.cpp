#include <fmt/core.h>

#include "storage/util/text.h"
#include "tools/cli/command.h"
#include "tools/cli/import_flags.h"

namespace varve::cli {
namespace {

void import_files(Context& context) {
  const Arguments& arguments = context.arguments();
  ImportOptions options = import_options_of(arguments);
  options.progress = context.progress();
  if (arguments.has("--dry-run")) return context.print(Import(std::move(options)).describe());

  const auto folder = context.database_folder();
  std::optional<Database> existing;
  if (Database::exists(folder)) existing = Database::open(folder);
  Import files(std::move(options));
  const bool directed = files.directed();
  const auto commit = [&](Database& database) {
    const ImportSummary summary = database.import(std::move(files));
    say_remarks(context, summary);
    if (!existing && !directed && !arguments.has("--undirected"))
      context.say("note: the file says that its edges are undirected, and so is the new database");
    say_totals(context, "Imported", summary, summary.skipped.size());
  };
  existing ? commit(*existing) : Context::create(folder, directed, commit);
}

}  // namespace

Command import_command() {
  using Count = Parameter::Count;
  return {
      "import",
      "Add edges and vertices from files, creating the database if need be",
      with_import_parameters(
          {{"FILE", "", "Files, archives or an exported folder; - is standard input", Count::many},
           {"--replace", "", "Each file is the whole graph, and makes one version"}}),
      {"varve import edges.csv", "varve import messages.txt.gz --time 3 --every 1d",
       "varve import payments.csv --time paid_at --every 1w --window 90d --repeats sum",
       "varve import snapshots/*.txt --replace --undirected", "varve import changes.txt --op 1"},
      import_files};
}

}  // namespace varve::cli
