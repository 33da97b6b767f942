#pragma once

#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "storage/graph/element.h"
#include "storage/store.h"

namespace varve::storage {

/// The graph that two sides started from. After criss-cross merges there are several such versions,
/// and it is their merge, worked out for each element that is asked for. What they disagree on gets
/// a value that equals no other, so that it stays a conflict unless the two sides now agree.
class MergeBase {
 public:
  /// No version means the empty graph. It will be asked for about `lookups` elements.
  MergeBase(const Store& store, std::span<const VersionNumber> versions, std::size_t lookups);

  std::optional<std::string> find(const Element& element) const { return find(element, 0); }

  static bool is_disputed(const Value& value);

 private:
  std::optional<std::string> find(const Element& element, unsigned depth) const;
  const MergeBase& older() const;
  void add_edges_at(KeyId vertex, std::set<Element>& edges) const;
  bool keeps_an_edge_at(KeyId vertex, unsigned depth) const;

  const Store& store_;
  std::vector<VersionNumber> versions_;
  LayeredGraph last_;
  std::unique_ptr<MergeBase> others_;         ///< The versions but the last, if there are any.
  mutable std::unique_ptr<MergeBase> older_;  ///< The base of those and the last.
};

}  // namespace varve::storage
