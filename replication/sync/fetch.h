#pragma once

#include "replication/sync/link.h"

namespace varve::replication {

enum class Branches {
  stay,
  /// Each moves to where the remote has it, unless it has versions of its own.
  follow,
};

/// Brings the versions of `theirs`, which came from the peer, and moves the remote refs and new
/// tags.
Transfer fetch_refs(const std::shared_ptr<const storage::Folder>& folder, Link& link, Peer& peer,
                    const Refs& theirs, Branches branches);

}  // namespace varve::replication
