#include "replication/net/address.h"

#include <algorithm>
#include <array>
#include <charconv>

#include <fmt/format.h>
#include <netdb.h>
#include <netinet/in.h>

#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::replication {

HostAndPort HostAndPort::parse(std::string_view text) {
  if (text.find_first_of("@?") != std::string_view::npos)
    throw Error(ErrorKind::invalid_argument, "an address holds no name, token or query",
                "give a token with --token-file or $VARVE_TOKEN");
  std::string_view rest = text.substr(text.starts_with(kScheme) ? kScheme.size() : 0);
  if (rest.ends_with('/')) rest.remove_suffix(1);
  const bool is_bracketed = rest.starts_with('[');
  const std::size_t end = std::min(rest.find(is_bracketed ? ']' : ':'), rest.size());
  HostAndPort address{std::string(rest.substr(is_bracketed, end - is_bracketed))};
  bool is_sound = !address.host.empty() && (!is_bracketed || end < rest.size()) &&
                  std::ranges::all_of(address.host, [&](char c) {
                    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '.' ||
                           c == '-' || c == '_' || (is_bracketed && c == ':');
                  });
  rest.remove_prefix(std::min(end + is_bracketed, rest.size()));
  if (!rest.empty()) {
    const auto [last, failure] = std::from_chars(rest.begin() + 1, rest.end(), address.port);
    is_sound &= rest.front() == ':' && last == rest.end() && failure == std::errc();
  }
  if (is_sound) return address;
  throw Error(ErrorKind::invalid_argument, storage::in_quotes(text) + " is not a host and a port",
              "write it as in 127.0.0.1:7447 or [::1]:7447");
}

HostAndPort HostAndPort::of(const sockaddr_storage& address) {
  std::array<char, NI_MAXHOST> host = {};
  ::getnameinfo(reinterpret_cast<const sockaddr*>(&address), sizeof address, host.data(),
                host.size(), nullptr, 0, NI_NUMERICHOST);
  // Both families keep the port in the same place.
  return {host.data(), ntohs(reinterpret_cast<const sockaddr_in&>(address).sin_port)};
}

std::string HostAndPort::to_string() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                             : fmt::format("[{}]:{}", host, port);
}

bool is_loopback(const sockaddr_storage& address) {
  if (address.ss_family == AF_INET)
    return ntohl(reinterpret_cast<const sockaddr_in&>(address).sin_addr.s_addr) >> 24 ==
           IN_LOOPBACKNET;
  const in6_addr& six = reinterpret_cast<const sockaddr_in6&>(address).sin6_addr;
  return address.ss_family == AF_INET6 &&
         (IN6_IS_ADDR_LOOPBACK(&six) ||
          (IN6_IS_ADDR_V4MAPPED(&six) && six.s6_addr[12] == IN_LOOPBACKNET));
}

}  // namespace varve::replication
