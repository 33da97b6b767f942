#include "tools/cli/graph_lanes.h"

#include <algorithm>
#include <optional>
#include <set>

namespace varve::cli {
namespace {

/// Each lane runs down to the version that it waits for, or is free.
using Lanes = std::vector<std::optional<VersionId>>;

std::size_t first_lane(const Lanes& lanes, const std::optional<VersionId>& id) {
  return static_cast<std::size_t>(std::ranges::find(lanes, id) - lanes.begin());
}

const char* junction(bool above, bool below, bool left, bool right) {
  if (above && below) return left && right ? "┼" : (left ? "┤" : "├");
  if (above) return left && right ? "┴" : (left ? "╯" : "╰");
  return left && right ? "┬" : (left ? "╮" : "╭");
}

/// `joined` has the version's own lane, and those that branch from it or merge into it here.
std::string draw_line(const Lanes& above, const Lanes& below, std::size_t own, const char* mark,
                      const std::set<std::size_t>& joined) {
  std::string line;
  for (std::size_t i = 0; i < below.size(); ++i) {
    const bool left = i > *joined.begin() && i <= *joined.rbegin();
    const bool right = i >= *joined.begin() && i < *joined.rbegin();
    if (joined.contains(i)) {
      line += i == own ? mark : junction(above[i].has_value(), below[i].has_value(), left, right);
    } else if (below[i]) {
      line += "│";
    } else {
      line += right ? "─" : " ";
    }
    line += right ? "─" : " ";
  }
  return line.erase(line.find_last_not_of(' ') + 1);
}

}  // namespace

std::vector<std::string> draw_lanes(const std::vector<Version>& versions) {
  std::set<VersionId> listed;
  for (const Version& version : versions) listed.insert(version.id);
  std::vector<std::string> lines;
  Lanes below;
  for (const Version& version : versions) {
    while (!below.empty() && !below.back()) below.pop_back();
    below.resize(below.size() + version.parents.size() + 1);
    const Lanes above = below;
    std::size_t own = first_lane(above, version.id);
    if (own == above.size()) own = first_lane(above, {});
    std::set joined = {own};
    for (std::size_t i = 0; i < above.size(); ++i) {
      if (above[i] != version.id) continue;
      joined.insert(i);
      below[i].reset();
    }
    for (const VersionId& parent : version.parents) {
      if (!listed.contains(parent)) continue;
      std::size_t lane = below[own] ? first_lane(below, parent) : own;
      if (lane == below.size()) lane = first_lane(below, {});
      below[lane] = parent;
      joined.insert(lane);
    }
    lines.push_back(
        draw_line(above, below, own, version.parents.empty() || below[own] ? "*" : "o", joined));
  }
  return lines;
}

}  // namespace varve::cli
