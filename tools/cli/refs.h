// What `branch` and `tag` have in common.
#pragma once

#include "tools/cli/command.h"

namespace varve::cli {

struct RefMembers {
  std::string noun;
  std::map<std::string, VersionId> (Database::*list)() const;
  void (Database::*create)(std::string_view, std::string_view);
  VersionId (Database::*remove)(std::string_view);
};

std::vector<Parameter> ref_parameters(const std::string& noun);
void list_or_edit_refs(Context& context, const RefMembers& refs);

}  // namespace varve::cli
