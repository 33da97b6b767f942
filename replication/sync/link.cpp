#include "replication/sync/link.h"

#include "replication/local/local_peer.h"
#include "replication/net/remote_peer.h"
#include "storage/history/remotes.h"
#include "storage/util/text.h"

namespace varve::replication {

std::string lasting_address(std::string_view address) {
  if (address.starts_with(kScheme))
    return std::string(kScheme) + HostAndPort::parse(address).to_string();
  if (address.empty() || address.find("://") != std::string_view::npos) {
    throw Error(ErrorKind::invalid_argument, "an address starts with varve://, or is a path",
                "write it as in varve://127.0.0.1:7447");
  }
  return storage::Folder::locate(std::filesystem::absolute(address).lexically_normal());
}

Link::Link(std::string_view address, ConnectOptions options)
    : address_(lasting_address(address)), options_(std::move(options)) {}

Link::Link(const storage::Folder& folder, std::string_view remote, ConnectOptions options)
    : options_(std::move(options)) {
  const auto remotes = storage::list_remotes(*folder.current());
  const auto named = remotes.find(std::string(remote));
  if (named != remotes.end()) remote_ = remote;
  address_ = named != remotes.end() ? named->second : lasting_address(remote);
  if (named != remotes.end() || remote.find('/') != std::string_view::npos ||
      storage::Folder::exists(address_))
    return;
  throw Error(ErrorKind::not_found, "there is no remote " + storage::in_quotes(remote),
              "add it with 'varve remote add NAME ADDRESS', or give varve://HOST:PORT or a path");
}

void Link::use(storage::FunctionRef<void(Peer&)> work) {
  constexpr int kMostTries = 4;
  for (int tries = 1;; ++tries) {
    const bool was_open = peer_ != nullptr;
    if (!was_open) {
      peer_ = address_.starts_with(kScheme)
                  ? connect_to_host(HostAndPort::parse(address_), options_)
                  : std::make_unique<LocalPeer>(std::make_shared<storage::Folder>(address_));
    }
    try {
      return work(*peer_);
    } catch (const Error& error) {
      const bool got_on = was_open || peer_->bytes() > kPieceBytes;
      hang_up();
      if (error.kind() != ErrorKind::network || !got_on || tries == kMostTries) throw;
    }
  }
}

void Link::hang_up() {
  earlier_bytes_ += peer_->bytes();
  peer_.reset();
}

std::uint64_t Link::take_bytes() {
  const std::uint64_t all = earlier_bytes_ + (peer_ ? peer_->bytes() : 0);
  return all - std::exchange(told_bytes_, all);
}

}  // namespace varve::replication
