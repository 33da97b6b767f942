// What comes before RPC, in messages of fixed size, so that a stranger's bytes reach no parser.
// Each side sends a greeting. TLS follows if the host's says so. The client sends the SHA-256 of
// its token, and the host answers with one byte.
#pragma once

#include <array>

#include <kj/compat/tls.h>

#include "replication/net/address.h"
#include "replication/net/event_loop.h"
#include "varve/transfer.h"

namespace varve::replication {

inline constexpr auto kHandshakeTime = std::chrono::seconds(10);

struct Greeting {
  std::array<char, 8> mark = {'v', 'a', 'r', 'v', 'e', ':', '/', '/'};
  std::uint16_t protocol = 1;
  std::uint8_t uses_tls = 0;
  std::uint8_t is_busy = 0;
};

/// Both return the stream to go on with, or throw Error or kj::Exception. An empty token admits
/// all.
kj::Own<kj::AsyncIoStream> admit_client(EventLoop& loop, kj::Own<kj::AsyncIoStream> stream,
                                        kj::TlsContext* tls, const std::string& token,
                                        EventLoop::Tick tick);
kj::Own<kj::AsyncIoStream> greet_host(EventLoop& loop, kj::Own<kj::AsyncIoStream> stream,
                                      const HostAndPort& host, const ConnectOptions& options,
                                      EventLoop::Tick tick);

}  // namespace varve::replication
