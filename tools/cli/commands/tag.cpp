#include "tools/cli/refs.h"

namespace varve::cli {

Command tag_command() {
  return {"tag",
          "List, create or delete names that stay on one version",
          ref_parameters("tag"),
          {"varve tag", "varve tag audit-2004 'main@{2005-01-01}'", "varve tag -d audit-2004"},
          [](Context& context) {
            list_or_edit_refs(
                context, {"tag", &Database::tags, &Database::create_tag, &Database::delete_tag});
          }};
}

}  // namespace varve::cli
