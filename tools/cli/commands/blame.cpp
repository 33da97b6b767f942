#include "storage/util/text.h"
#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void blame(Context& context) {
  const Arguments& arguments = context.arguments();
  BlameOptions options{.revision = arguments.text("REV", "HEAD")};
  if (arguments.has("--vertex")) options.vertex = arguments.text("--vertex");
  const Database database = context.open();
  const auto table =
      context.table({"version", "time", "src", "dst", "type", "key", "author", "message"});
  const auto add = [&](const EdgeId& edge, const Version& version) {
    table->add({context.id_text(version.id), version.time, Value(edge.source), Value(edge.target),
                io::text_or_absent(edge.type), io::text_or_absent(edge.key), version.author,
                version.message});
  };
  database.blame(add, options);
  table->finish();
  if (options.vertex && !database.snapshot(options.revision).vertex(*options.vertex)) {
    context.say("note: this version lacks the vertex " +
                storage::in_quotes(arguments.text("--vertex")));
  }
}

}  // namespace

Command blame_command() {
  return {"blame",
          "List each edge with the version that last changed it",
          {{"REV", "", "The version whose edges to list (default: HEAD)"},
           {"--vertex", "KEY", "Only the edges from and to this vertex"}},
          {"varve blame --vertex ann", "varve blame what-if"},
          blame};
}

}  // namespace varve::cli
