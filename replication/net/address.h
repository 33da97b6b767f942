#pragma once

#include <cstdint>
#include <string>

#include <sys/socket.h>

namespace varve::replication {

inline constexpr std::string_view kScheme = "varve://";

struct HostAndPort {
  std::string host;  ///< An IPv6 address is without its brackets.
  std::uint16_t port = 7447;

  /// HOST, HOST:PORT or [IPV6]:PORT, with or without the scheme.
  static HostAndPort parse(std::string_view text);
  static HostAndPort of(const sockaddr_storage& address);
  std::string to_string() const;
};

bool is_loopback(const sockaddr_storage& address);

}  // namespace varve::replication
