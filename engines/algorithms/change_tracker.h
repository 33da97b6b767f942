#pragma once

#include <map>

#include "engines/algorithms/version_values.h"
#include "varve/algorithms.h"

namespace varve::engines {

/// Hands one run's values to its callback, and remembers those that Result::for_each_change() saw.
class ChangeTracker {
 public:
  explicit ChangeTracker(const Algorithm& algorithm);

  void deliver(const Version& version, const VersionValues& values,
               const ResultCallback& on_result);
  void for_each_change(const VersionValues& values, const VisitValue& visit);

 private:
  using Seen = std::map<Key, Value>;

  /// `at` is the key's place among those seen. Returns the place after it.
  Seen::iterator note(Seen::iterator at, const Key& key, const Value* now, const VisitValue& visit);

  double tolerance_;
  Seen seen_;
};

/// Ranks that differ by no more than this are equal. It is 0 for the other algorithms.
double tolerance_of(const Algorithm& algorithm);

}  // namespace varve::engines
