#include "tools/cli/merging.h"

namespace varve::cli {

Command cherry_pick_command() {
  return {"cherry-pick",
          "Make one version's change again, on this branch",
          with_merge_parameters(
              {{"REV", "", "The version whose change to take", Parameter::Count::required}}),
          {"varve cherry-pick what-if", "varve cherry-pick what-if~2 --branch main"},
          [](Context& context) { merge_and_report(context, &Database::cherry_pick); }};
}

}  // namespace varve::cli
