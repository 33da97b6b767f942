#include "tools/cli/refs.h"

namespace varve::cli {

Command branch_command() {
  auto parameters = ref_parameters("branch");
  parameters.push_back({"-r,--remote", "", "List the remotes' branches, as they were last seen"});
  return {"branch",
          "List, create or delete branches",
          parameters,
          {"varve branch", "varve branch what-if HEAD~7", "varve branch -d what-if"},
          [](Context& context) {
            list_or_edit_refs(context, {"branch", &Database::branches, &Database::create_branch,
                                        &Database::delete_branch});
          }};
}

}  // namespace varve::cli
