#include "tools/cli/merging.h"

namespace varve::cli {

Command revert_command() {
  return {"revert",
          "Undo one version's change, as a new version",
          with_merge_parameters({{"REV", "", "The version to undo", Parameter::Count::required}}),
          {"varve revert HEAD", "varve revert HEAD~3 --ours"},
          [](Context& context) { merge_and_report(context, &Database::revert); }};
}

}  // namespace varve::cli
