#pragma once

#include <memory>

#include "engines/incremental/back_off.h"
#include "engines/incremental/phases.h"
#include "storage/hybrid/change_cursor.h"

namespace varve::engines {

/// Takes an algorithm's phases from version to version, by repair or by a fresh run.
class Incremental {
 public:
  struct Outcome {
    /// Why it ran afresh. Null where it repaired.
    const char* fresh_because = nullptr;
    double switch_seconds = 0;
  };

  /// It does not try to repair a change of more than `largest_share` of the graph.
  Incremental(std::shared_ptr<const storage::VersionSource> store,
              std::shared_ptr<const storage::Names> names, double largest_share,
              const RunOptions& options);

  GraphContext& context() { return context_; }
  /// Requires the same phases each time, made on context(). After a failure it is of no further
  /// use.
  Outcome advance(const storage::VersionRecord& version, Phases& phases);
  /// How many of the latest repairs were given up.
  unsigned failures() const { return back_off_.failures(); }

 private:
  const char* try_repair(Phases& phases, Outcome& outcome);
  bool catch_up(Outcome& outcome);
  void follow(bool same_slots);

  storage::ChangeCursor cursor_;
  GraphContext context_;
  double largest_share_;
  Repair repair_;
  BackOff back_off_;
};

}  // namespace varve::engines
