#pragma once

#include "replication/peer.h"

namespace varve::replication {

/// Throws unless versions can go from one to the other.
void require_same_kind(const Refs& ours, const Refs& theirs);

/// Sends the tips and all that they need, but for what the receiver has. Returns how many it
/// stored.
std::uint64_t copy_versions(Peer& from, Peer& to, std::vector<VersionId> tips,
                            const ProgressCallback& progress);

}  // namespace varve::replication
