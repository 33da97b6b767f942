#include "replication/net/handshake.h"

#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>

#include "replication/net/tls.h"
#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::replication {
namespace {

using TokenDigest = std::array<unsigned char, SHA256_DIGEST_LENGTH>;

TokenDigest digest_of(const std::string& token) {
  TokenDigest digest = {};
  if (!token.empty())
    SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

Greeting exchange_greetings(EventLoop& loop, kj::AsyncIoStream& stream, const Greeting& own,
                            const std::string& other, EventLoop::Tick tick) {
  Greeting theirs;
  loop.wait(stream.write(&own, sizeof own), tick);
  loop.wait(stream.read(&theirs, sizeof theirs), tick);
  if (theirs.mark != own.mark)
    throw Error(ErrorKind::unsupported, other + " does not speak Varve's protocol",
                "check the host and the port");
  if (theirs.protocol != own.protocol) {
    throw Error(ErrorKind::unsupported,
                fmt::format("{} speaks protocol {}, and this release speaks {}", other,
                            theirs.protocol, own.protocol),
                "upgrade the older side");
  }
  return theirs;
}

kj::Own<kj::AsyncIoStream> start_tls(EventLoop& loop, kj::Own<kj::AsyncIoStream> stream,
                                     const HostAndPort& host, const ConnectOptions& options,
                                     EventLoop::Tick tick) try {
  auto tls = client_tls(options.tls_ca);
  const std::string& name = options.tls_name.empty() ? host.host : options.tls_name;
  return loop.wait(tls->wrapClient(kj::mv(stream), name.c_str()), tick).attach(kj::mv(tls));
} catch (const kj::Exception& failure) {
  const std::string_view reason = failure.getDescription().cStr();
  if (reason.find("certificate") == std::string_view::npos) throw;
  throw Error(ErrorKind::denied,
              fmt::format("the certificate of {} is not trusted ({})", host.to_string(),
                          storage::printable(reason.substr(reason.rfind("= ") + 2))),
              "give its issuer with --tls-ca FILE, and a DNS name that it has with --tls-name");
}

}  // namespace

kj::Own<kj::AsyncIoStream> admit_client(EventLoop& loop, kj::Own<kj::AsyncIoStream> stream,
                                        kj::TlsContext* tls, const std::string& token,
                                        EventLoop::Tick tick) {
  exchange_greetings(loop, *stream, {.uses_tls = tls != nullptr}, "it", tick);
  if (tls != nullptr) stream = loop.wait(tls->wrapServer(kj::mv(stream)), tick);
  TokenDigest given = {};
  loop.wait(stream->read(given.data(), given.size()), tick);
  const std::uint8_t is_admitted =
      token.empty() || CRYPTO_memcmp(given.data(), digest_of(token).data(), given.size()) == 0;
  loop.wait(stream->write(&is_admitted, 1), tick);
  if (is_admitted == 0) throw Error(ErrorKind::denied, "its token is wrong");
  return stream;
}

kj::Own<kj::AsyncIoStream> greet_host(EventLoop& loop, kj::Own<kj::AsyncIoStream> stream,
                                      const HostAndPort& host, const ConnectOptions& options,
                                      EventLoop::Tick tick) {
  const std::string name = host.to_string();
  sockaddr_storage peer = {};
  unsigned length = sizeof peer;
  stream->getpeername(reinterpret_cast<sockaddr*>(&peer), &length);
  const Greeting greeting = exchange_greetings(loop, *stream, {}, name, tick);
  if (greeting.is_busy != 0)
    throw Error(ErrorKind::network, name + " has as many clients as it takes", "try again later");
  if (greeting.uses_tls != 0) {
    stream = start_tls(loop, kj::mv(stream), host, options, tick);
  } else if (!options.tls_ca.empty() || !options.tls_name.empty() ||
             (!is_loopback(peer) && !options.insecure)) {
    throw Error(ErrorKind::denied, name + " does not use TLS",
                "serve with --tls-cert and --tls-key; on a network that you trust, connect with "
                "--insecure alone");
  }
  const TokenDigest digest = digest_of(options.token);
  std::uint8_t is_admitted = 0;
  loop.wait(stream->write(digest.data(), digest.size()), tick);
  loop.wait(stream->read(&is_admitted, 1), tick);
  if (is_admitted == 1) return stream;
  throw Error(ErrorKind::denied,
              name + (options.token.empty() ? " needs a token" : " refused the token"),
              "give the host's token with --token-file or $VARVE_TOKEN");
}

}  // namespace varve::replication
