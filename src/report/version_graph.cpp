#include <fmt/format.h>
#include <set>

#include "src/report/version_graph.h"
#include "storage/util/text.h"

namespace varve::reporting {
namespace {

constexpr std::size_t kFewNodes = 40;
constexpr std::size_t kMostNodes = 200;

struct Kin {
  GraphNode node;
  std::size_t children = 0;
  std::optional<std::size_t> row = {};
};

/// Each comes after its parents.
std::vector<VersionId> gather_kin(const Database& database, std::span<const Version> range,
                                  std::map<VersionId, Kin>& kin) {
  std::set<VersionId> in_range;
  for (const Version& version : range) in_range.insert(version.id);
  std::vector<VersionId> order;
  const auto add = [&](const Version& version) {
    bool belongs = in_range.contains(version.id);
    if (kin.contains(version.id)) return;
    for (const VersionId& parent : version.parents) {
      if (const auto known = kin.find(parent); known != kin.end())
        belongs = ++known->second.children > 0;
    }
    if (belongs) order.push_back(kin.emplace(version.id, Kin{{version}}).first->first);
  };
  const auto reachable = database.log_all_refs();
  std::for_each(reachable.rbegin(), reachable.rend(), add);
  std::ranges::for_each(range, add);
  return order;
}

}  // namespace

std::vector<GraphNode> version_graph(const Database& database, std::span<const Version> range,
                                     std::vector<std::string>& notes) {
  std::map<VersionId, Kin> kin;
  const std::vector<VersionId> order = gather_kin(database, range, kin);
  for (const auto& [refs, member] : {std::pair(database.branches(), &GraphNode::branches),
                                     std::pair(database.tags(), &GraphNode::tags)}) {
    for (const auto& [name, id] : refs) {
      if (kin.contains(id)) (kin.at(id).node.*member).push_back(name);
    }
  }
  std::vector<GraphNode> nodes;
  std::size_t wanted = 0;
  for (auto id = order.rbegin(); id != order.rend(); ++id) {
    auto& [node, children, row] = kin.at(*id);
    const bool is_plain = children == 1 && node.version.parents.size() == 1 &&
                          node.branches.empty() && node.tags.empty() && *id != range.front().id &&
                          *id != range.back().id;
    if ((is_plain && order.size() > kFewNodes) || ++wanted > kMostNodes) continue;
    row = nodes.size();
    nodes.push_back(node);
  }
  if (wanted > kMostNodes)
    notes.push_back(fmt::format(
        "the version graph has a sample: the newest {} of {} named versions, merges and forks",
        kMostNodes, storage::grouped(wanted)));
  for (GraphNode& node : nodes) {
    for (const VersionId& parent : node.version.parents) {
      std::uint64_t between = 0;
      auto found = kin.find(parent);
      for (; found != kin.end() && !found->second.row; ++between) {
        const auto& further = found->second.node.version.parents;
        found = further.empty() ? kin.end() : kin.find(further[0]);
      }
      if (found != kin.end()) node.parents.emplace_back(*found->second.row, between);
    }
  }
  return nodes;
}

}  // namespace varve::reporting
