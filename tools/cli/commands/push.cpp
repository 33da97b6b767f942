#include "tools/cli/connecting.h"
#include "varve/replication.h"

namespace varve::cli {

Command push_command() {
  return {"push",
          "Send versions to a remote, and move its branch",
          with_connect_parameters(
              {{"REMOTE", "", "A name, varve://HOST:PORT or a path (default: origin)"},
               {"REF", "", "A branch, a tag or REV:BRANCH (default: the current branch)",
                Parameter::Count::many},
               {"--all", "", "Every branch"},
               {"--tags", "", "Every tag"},
               {"-f,--force", "", "Even where that leaves the remote's versions behind"},
               {"-d,--delete", "", "Delete the refs there instead"}}),
          {"varve push", "varve push origin what-if v1.0", "varve push origin HEAD~3:main --force"},
          [](Context& context) {
            const Arguments& arguments = context.arguments();
            Database database = context.open();
            report_transfer(
                context, "Pushed",
                push(database,
                     {arguments.text("REMOTE", "origin"), arguments.all("REF"),
                      arguments.has("--all"), arguments.has("--tags"), arguments.has("--force"),
                      arguments.has("--delete"), connect_options_of(context)}));
          }};
}

}  // namespace varve::cli
