#pragma once

#include <span>

#include "varve/database.h"

namespace varve::reporting {

struct GraphNode {
  Version version;
  std::vector<std::string> branches = {};
  std::vector<std::string> tags = {};
  /// The nodes below that it comes from, each with the number of versions between.
  std::vector<std::pair<std::size_t, std::uint64_t>> parents = {};
};

/// The versions that give a history its shape, newest first: among those of `range` and their
/// descendants, the named ones, the merges and the forks. A small history has all.
std::vector<GraphNode> version_graph(const Database& database, std::span<const Version> range,
                                     std::vector<std::string>& notes);

}  // namespace varve::reporting
