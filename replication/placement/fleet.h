#pragma once

#include <set>

#include "replication/placement/bidder.h"

namespace varve::placement {

/// A machine that is held. Those that were rented together come up for review together, so each
/// group has its own time line.
struct Rental {
  Machine machine;
  Time since = 0;
  Time review_at = 0;
};

/// The machines of a run through time, after sections 4.6.3 and 4.7.1 of Hourglass. Each part is on
/// one of them.
struct Fleet {
  struct Change {
    std::vector<Rental> started;
    std::vector<Rental> stopped;
    bool moves_parts = false;
  };

  /// Places parts of these sizes in place of any others, and keeps the machines that still serve.
  Change repartition(const Bidder& bidder, std::vector<std::uint64_t> sizes, Time now);
  /// Plans anew for the machines whose review is at or before `due`.
  Change review(const Bidder& bidder, Time now, Time due);
  /// The parts of these machines go to spare memory first, and then to new machines.
  Change lose(const Bidder& bidder, const std::set<std::uint64_t>& numbers, Time now);

  /// Whether that machine's parts would all fit spare memory.
  bool covers(std::uint64_t number) const;
  Time next_review() const;

  std::vector<std::uint64_t> part_bytes;
  std::vector<Rental> rentals = {};
  std::uint64_t next_number = 1;
};

}  // namespace varve::placement
