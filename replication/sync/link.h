#pragma once

#include <memory>
#include <string>

#include "replication/peer.h"
#include "storage/folder.h"

namespace varve::replication {

/// The form in which a remote keeps an address. Throws for one that can lead nowhere.
std::string lasting_address(std::string_view address);

/// The way to another database. It connects when it is first used.
class Link {
 public:
  Link(std::string_view address, ConnectOptions options);
  /// To a remote of this database, or else to an address.
  Link(const storage::Folder& folder, std::string_view remote, ConnectOptions options);

  const std::string& address() const { return address_; }
  /// Empty for a bare address.
  const std::string& remote() const { return remote_; }
  void name(std::string remote) { remote_ = std::move(remote); }
  const ConnectOptions& options() const { return options_; }

  /// Runs `work` again on a new connection while one breaks that had got something done. A host
  /// drops a client that is long busy with its own disk.
  void use(storage::FunctionRef<void(Peer&)> work);

  /// Those since the last call.
  std::uint64_t take_bytes();

 private:
  void hang_up();

  std::string remote_;
  std::string address_;
  ConnectOptions options_;
  std::unique_ptr<Peer> peer_;
  std::uint64_t earlier_bytes_ = 0;
  std::uint64_t told_bytes_ = 0;
};

}  // namespace varve::replication
