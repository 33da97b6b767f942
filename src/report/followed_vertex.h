#pragma once

#include <map>

#include "src/report/version_change.h"

namespace varve::reporting {

/// One vertex's links to its neighbours, from version to version.
class FollowedVertex {
 public:
  FollowedVertex(const storage::Store& store, const Key& key);

  /// Takes the versions of the timeline in order.
  void advance(const VersionChange& change);
  /// The neighbours whose links change most, each with the positions at which they do.
  Cell::Map data(std::vector<std::string>& notes) const;

 private:
  struct Neighbor {
    std::array<std::int64_t, 2> edges = {};  ///< Out, and in.
    int ways = 0;                            ///< A bit for each of the two that has any.
    Value::List events = {};  ///< A position and the new ways, with 4 added where a value changed.
  };

  /// Returns the neighbour.
  storage::KeyId count(storage::Ends edge, int step);

  const storage::Store& store_;
  Key key_;
  std::optional<storage::KeyId> id_;
  storage::VersionNumber last_ = 0;
  std::map<storage::KeyId, Neighbor> neighbors_;
  std::int64_t degree_ = 0;
  Value::List degrees_;
};

}  // namespace varve::reporting
