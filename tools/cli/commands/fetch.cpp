#include "tools/cli/connecting.h"
#include "varve/replication.h"

namespace varve::cli {

Command fetch_command() {
  return {"fetch",
          "Bring a remote's versions, and move no branch",
          with_connect_parameters({{"REMOTE", "", "Its name (default: origin)"}}),
          {"varve fetch", "varve fetch && varve diff main origin/main --stat"},
          [](Context& context) {
            Database database = context.open();
            report_transfer(context, "Fetched",
                            fetch(database, context.arguments().text("REMOTE", "origin"),
                                  connect_options_of(context)));
          }};
}

}  // namespace varve::cli
