#include <algorithm>
#include <list>
#include <thread>

#include <fmt/format.h>
#include <kj/io.h>
#include <linux/tcp.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <unistd.h>

#include "replication/net/handshake.h"
#include "replication/net/session.h"
#include "replication/net/tls.h"
#include "storage/util/require.h"
#include "storage/util/text.h"
#include "varve/replication.h"

namespace varve {
namespace {

using replication::HostAndPort;

void check_serve_options(const ServeOptions& options) {
  constexpr std::size_t kShortestToken = 16;
  storage::require_usage(options.token.empty() || options.token.size() >= kShortestToken,
                         "the token is shorter than 16 bytes",
                         "make one with 'openssl rand -hex 32'");
  storage::require_usage(options.tls_cert.empty() == options.tls_key.empty(),
                         "TLS needs a certificate and its key",
                         "give both --tls-cert and --tls-key");
  storage::require_usage(options.max_connections > 0 && options.idle_timeout.count() > 0,
                         "the limits on connections and idle time must be above 0",
                         "leave them out for the defaults");
}

sockaddr_storage resolve_to_listen(const HostAndPort& place) {
  addrinfo wanted = {};
  wanted.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (const int failure =
          ::getaddrinfo(place.host.c_str(), std::to_string(place.port).c_str(), &wanted, &found);
      failure != 0) {
    throw Error(ErrorKind::network,
                fmt::format("cannot look up {}: {}", storage::in_quotes(place.host),
                            ::gai_strerror(failure)),
                "give --listen an address of this machine");
  }
  sockaddr_storage address = {};
  std::memcpy(&address, found->ai_addr, found->ai_addrlen);
  ::freeaddrinfo(found);
  return address;
}

void switch_on(int socket, int level, int option) {
  const int on = 1;
  ::setsockopt(socket, level, option, &on, sizeof on);
}

}  // namespace

/// Accepts clients, and gives each a thread, so that none waits for another's work.
class Server::Listener {
 public:
  Listener(const Database& database, ServeOptions options)
      : host_{detail::folder_of(database), std::move(options)} {
    const ServeOptions& chosen = host_.options;
    check_serve_options(chosen);
    address_ = resolve_to_listen(HostAndPort::parse(chosen.listen));
    if (!replication::is_loopback(address_) && !chosen.insecure &&
        (chosen.token.empty() || chosen.tls_cert.empty())) {
      throw Error(ErrorKind::invalid_argument, "listening beyond loopback needs a token and TLS",
                  "give --token-file, --tls-cert and --tls-key; or, on a network that you trust, "
                  "--insecure");
    }
    if (!chosen.tls_cert.empty())
      host_.tls = replication::server_tls(chosen.tls_cert, chosen.tls_key);
    listen();
    acceptor_ = std::thread([this] { accept_all(); });
  }

  Listener(const Listener&) = delete;

  ~Listener() noexcept {
    is_stopping_ = true;
    ::shutdown(socket_, SHUT_RDWR);
    acceptor_.join();
    for (Client& client : clients_) ::shutdown(client.socket, SHUT_RDWR);
    for (Client& client : clients_) client.thread.join();
  }

  std::string address() const {
    return std::string(replication::kScheme) + HostAndPort::of(address_).to_string();
  }

 private:
  struct Client {
    kj::AutoCloseFd socket;
    std::atomic<bool> is_admitted = false;
    std::atomic<bool> is_done = false;
    bool is_evicted = false;
    std::thread thread;
  };

  void listen() {
    socket_ = kj::AutoCloseFd(
        ::socket(address_.ss_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
    switch_on(socket_, SOL_SOCKET, SO_REUSEADDR);
    auto* const address = reinterpret_cast<sockaddr*>(&address_);
    socklen_t length = sizeof address_;
    if (socket_.get() >= 0 && ::bind(socket_, address, length) == 0 &&
        ::listen(socket_, SOMAXCONN) == 0 && ::getsockname(socket_, address, &length) == 0)
      return;
    throw Error(ErrorKind::io,
                fmt::format("cannot listen on {}: {}", host_.options.listen,
                            std::generic_category().message(errno)),
                "choose another with --listen; port 0 picks a free one");
  }

  void accept_all() {
    while (!is_stopping_) {
      pollfd waiting{socket_, POLLIN, 0};
      ::poll(&waiting, 1, 1000);
      clients_.remove_if(
          [](Client& client) { return client.is_done && (client.thread.join(), true); });
      sockaddr_storage from = {};
      socklen_t length = sizeof from;
      kj::AutoCloseFd socket(
          ::accept4(socket_, reinterpret_cast<sockaddr*>(&from), &length, SOCK_CLOEXEC));
      if (socket.get() >= 0)
        welcome(kj::mv(socket), HostAndPort::of(from).to_string());
      else if (errno == EMFILE || errno == ENFILE)
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
  }

  /// Strangers cannot hold the places: the one who has kept silent longest makes way.
  bool make_room() {
    const auto present = std::ranges::count(clients_, false, &Client::is_evicted);
    if (present < host_.options.max_connections) return true;
    const auto stranger = std::ranges::find_if(
        clients_, [](const Client& client) { return !client.is_admitted && !client.is_evicted; });
    if (stranger == clients_.end()) return false;
    stranger->is_evicted = true;
    ::shutdown(stranger->socket, SHUT_RDWR);
    return true;
  }

  void welcome(kj::AutoCloseFd socket, const std::string& name) {
    if (!make_room()) {
      const replication::Greeting busy{.is_busy = 1};
      ::send(socket, &busy, sizeof busy, MSG_NOSIGNAL | MSG_DONTWAIT);
      return host_.log(name, "turned away: there are too many clients");
    }
    switch_on(socket, IPPROTO_TCP, TCP_NODELAY);
    Client& client = clients_.emplace_back();
    client.socket = kj::mv(socket);
    try {
      client.thread = std::thread([this, &client, name] {
        replication::serve_client(host_, client.socket, name, client.is_admitted);
        ::shutdown(client.socket, SHUT_RDWR);
        client.is_done = true;
      });
    } catch (const std::system_error& failure) {
      clients_.pop_back();
      host_.log(name, fmt::format("turned away: {}", failure.what()));
    }
  }

  replication::Host host_;
  sockaddr_storage address_ = {};
  kj::AutoCloseFd socket_;
  std::list<Client> clients_;
  std::atomic<bool> is_stopping_ = false;
  std::thread acceptor_;
};

Server::Server(const Database& database, ServeOptions options)
    : listener_(std::make_unique<Listener>(database, std::move(options))) {}
Server::Server(Server&& other) noexcept = default;
Server& Server::operator=(Server&& other) noexcept = default;
Server::~Server() = default;

std::string Server::address() const { return listener_->address(); }

}  // namespace varve
