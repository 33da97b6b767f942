#include <fmt/core.h>

#include "tools/cli/command.h"

namespace varve::cli {
namespace {

void checkout(Context& context) {
  const Arguments& arguments = context.arguments();
  if (arguments.has("-b")) {
    context.open().checkout_new_branch(arguments.text("-b"), arguments.text("REV", "HEAD"));
  } else {
    const std::string revision =
        arguments.required("REV", "name a branch or a version, or make a branch with -b NAME");
    context.open().checkout(revision);
  }
  const Status status = context.open().status();
  const std::string at = status.head ? fmt::format("at {} ({})", short_id(status.head->id),
                                                   status.head->time.to_string())
                                     : "with no version yet";
  context.say(
      status.branch
          ? fmt::format("On branch {}, {}.", *status.branch, at)
          : fmt::format("HEAD is {}, on no branch. To write here, use 'varve checkout -b NAME'.",
                        at));
}

}  // namespace

Command checkout_command() {
  return {"checkout",
          "Move HEAD to a branch or a version",
          {{"REV", "", "Where to go; with -b, where the branch starts (default: HEAD)"},
           {"-b", "NAME", "Create this branch, and go to it"}},
          {"varve checkout main", "varve checkout -b what-if 'main@{2004-06-01}'"},
          checkout};
}

}  // namespace varve::cli
