#pragma once

#include "replication/partition/placement.h"

namespace varve::replication {

/// Ginger (Chen et al., PowerLyra, EuroSys 2015): gives each vertex of `graph` that is no hub the
/// home where most of its neighbours are, less a penalty for how full that part is. `seats` have
/// their degrees.
void seat_near_neighbors(const Placement& rule, const storage::FactSet& graph,
                         const storage::Dictionary& keys, std::uint32_t parts,
                         storage::BigVector<Placement::Seat>& seats);

}  // namespace varve::replication
