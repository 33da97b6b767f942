#pragma once

#include <set>
#include "tests/support/model.h"

namespace varve::testing {

/// "kind source>target:type#key property".
std::string conflict_name(const Conflict& conflict);

struct NaiveMerge {
  Model graph;
  std::set<std::string> conflicts;
};

/// The rules of docs/history.md on whole graphs, with every conflict settled for one side.
NaiveMerge naive_merge(const Model& base, const Model& ours, const Model& theirs, bool take_ours);

}  // namespace varve::testing
