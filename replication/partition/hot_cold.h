#pragma once

#include "replication/partition/placement.h"
#include "varve/partition.h"

namespace varve::replication {

/// By key id, how many facts at the vertex the last 64 versions up to `anchor` added or removed.
storage::BigVector<std::uint64_t> count_updates(const storage::Store& store,
                                                const storage::VersionRecord& anchor,
                                                std::size_t key_count);

/// Gives each seat its heat in place of its degree: as measured, or else its degree and its
/// updates.
void warm_seats(const storage::Store& store, const storage::VersionRecord& anchor,
                const Heat* measured, storage::BigVector<Placement::Seat>& seats);

/// Seats the hottest vertices, which own half of the edges, in the first `hot_parts`, and the
/// others in the rest.
void seat_hot_apart(const Placement& rule, const storage::FactSet& graph, std::uint32_t hot_parts,
                    std::uint32_t parts, storage::BigVector<Placement::Seat>& seats);

}  // namespace varve::replication
