#pragma once

#include <compare>
#include <functional>
#include <map>
#include <set>
#include <string>

#include "varve/key.h"
#include "varve/value.h"

namespace varve {

using Labels = std::set<std::string, std::less<>>;
using Properties = std::map<std::string, Value, std::less<>>;

struct Vertex {
  Key key;
  Labels labels = {};
  Properties properties = {};

  bool operator==(const Vertex&) const = default;
};

/// What identifies an edge. An undirected graph takes the ends in either order, and gives them
/// back in key order.
struct EdgeId {
  Key source;
  Key target;
  std::string type = {};
  std::string key = {};  ///< Tells parallel edges of one type apart.

  auto operator<=>(const EdgeId&) const = default;
};

struct Edge {
  EdgeId id;
  Properties properties = {};

  bool operator==(const Edge&) const = default;
};

/// Which of a vertex's edges. In an undirected graph each of the three means all of them.
enum class Direction { out, in, both };

}  // namespace varve
