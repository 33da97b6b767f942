#include <fmt/core.h>
#include "tools/cli/merging.h"

namespace varve::cli {
namespace {

void reset(Context& context) {
  Database database = context.open();
  const Version target = database.version(context.arguments().text("REV"));
  const auto before = database.reset(target.id.to_string(), context.arguments().text("--branch"));
  context.say(fmt::format("The branch is at {}.", version_text(target)));
  if (before && before != target.id)
    context.say(fmt::format("It was at {}, which the reflog keeps.", short_id(*before)));
}

}  // namespace

Command reset_command() {
  return {"reset",
          "Move a branch to any version",
          {{"REV", "", "Where to move it", Parameter::Count::required},
           {"--branch", "NAME", "The branch to move (default: the current one)"}},
          {"varve reset HEAD~1", "varve reset main --branch what-if"},
          reset};
}

}  // namespace varve::cli
