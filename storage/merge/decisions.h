#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "varve/merge.h"

namespace varve::storage {

/// Looks up what the caller decided for each conflict, and keeps the list of those that arose.
class Decisions {
 public:
  Decisions(const MergeOptions& options, bool directed);

  /// Notes the conflict, and returns it with `take` and `value` filled in.
  Conflict decide(Conflict conflict);
  bool all_made() const { return all_made_; }

  /// The conflicts, in order. Throws for a resolution that matched none.
  std::vector<Conflict> finish();

 private:
  /// Whether it is an edge, its ends, type and key, and the property.
  using Place = std::tuple<bool, Key, std::optional<Key>, std::string, std::string, std::string>;

  Place place_of(const Conflict& conflict) const;

  bool directed_;
  Conflict::Take otherwise_;
  std::map<Place, const Conflict*> unused_;
  std::map<Place, Conflict> arisen_;
  bool all_made_ = true;
};

}  // namespace varve::storage
