#pragma once

#include <vector>
#include "varve/version.h"

namespace varve::cli {

/// A drawing of how the versions descend from each other, with one line of text for each. They
/// must come before their parents. One whose parents are not among them is an `o`, and any other a
/// `*`.
std::vector<std::string> draw_lanes(const std::vector<Version>& versions);

}  // namespace varve::cli
