#pragma once

#include <set>
#include <span>

#include "replication/placement/catalogue.h"
#include "varve/plan.h"

namespace varve::placement {

/// Chooses the cheapest machines for some parts, from what is known at a time.
class Bidder {
 public:
  Bidder(Catalogue catalogue, PlanOptions options)
      : catalogue_(std::move(catalogue)), options_(std::move(options)) {}

  struct Choice {
    std::vector<Machine> machines;  ///< Without numbers.
    bool is_optimal = true;
  };
  /// `part_bytes` is by part. Throws ErrorKind::bad_input for a part that fits nowhere.
  Choice choose(std::span<const std::uint32_t> parts, std::span<const std::uint64_t> part_bytes,
                Time now) const;

  /// Leaves that kind of spot machine out from now on.
  void avoid(const Machine& machine);

  const Catalogue& catalogue() const { return catalogue_; }
  const PlanOptions& options() const { return options_; }
  /// Null for a machine on demand.
  const Pool* pool_of(const Machine& machine) const;

 private:
  std::vector<Machine> offers(Time now) const;

  Catalogue catalogue_;
  PlanOptions options_;
};

/// The chance that the fixed market takes such a machine away within so long.
double interruption_chance(const MachineType& type, Time seconds);
/// The inverse: how long it takes until that is the chance.
double seconds_to_interruption(const MachineType& type, double chance);

/// The same machines and prices, but none of them spot.
inline Catalogue on_demand_only(const Catalogue& catalogue) { return {catalogue.types, {}}; }

}  // namespace varve::placement
