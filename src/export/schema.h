#pragma once

#include <map>
#include <set>
#include <string>

#include "varve/snapshot.h"

namespace varve::io {

/// What a version's vertices, or its edges, use.
struct Schema {
  std::map<std::string, std::set<Value::Type>, std::less<>> properties;
  bool has_labels = false;  ///< Or for edges, types.
  bool has_keys = false;
  bool labels_hold_separator = false;

  static Schema of_vertices(const Snapshot& snapshot);
  static Schema of_edges(const Snapshot& snapshot);
  void add(const Properties& more);
};

/// The name under which a property is written where these names mean something else. Taking one
/// prefix off gives its own back.
std::string name_beside(std::initializer_list<std::string_view> reserved, const std::string& name);

}  // namespace varve::io
