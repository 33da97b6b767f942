#pragma once

#include <memory>

#include "replication/net/address.h"
#include "replication/peer.h"

namespace varve::replication {

/// Connects, and shakes hands. The peer belongs to the calling thread.
std::unique_ptr<Peer> connect_to_host(const HostAndPort& host, const ConnectOptions& options);

}  // namespace varve::replication
