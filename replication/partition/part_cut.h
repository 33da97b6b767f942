#pragma once

#include "replication/partition/placement.h"
#include "replication/peer.h"

namespace varve::replication {

/// The message of the part: whole, or as its difference from the copy that the order names.
std::string cut_part(const storage::Store& store, Placements& placements, const PartOrder& order);

}  // namespace varve::replication
