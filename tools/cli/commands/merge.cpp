#include "tools/cli/merging.h"

namespace varve::cli {

Command merge_command() {
  return {"merge",
          "Bring another branch's changes into this one",
          with_merge_parameters(
              {{"REV", "", "The branch or version to merge", Parameter::Count::required},
               {"--no-ff", "", "Make a version even where the branch could just move forward"}}),
          {"varve merge what-if", "varve merge what-if > conflicts.csv",
           "varve merge what-if --resolve conflicts.csv"},
          [](Context& context) { merge_and_report(context, &Database::merge); }};
}

}  // namespace varve::cli
