// Copies of a database on other hosts, or in other folders. Link varve::replication.
//
// An *address* is varve://HOST:PORT, or the path of a database. A *remote* is an address with a
// name. Whatever arrives is checked before a ref moves, and a transfer that broke goes on from
// where it was when it is called again. On a network, Cap'n Proto ignores SIGPIPE and takes SIGUSR1
// for the whole process, and the calling thread must not have a KJ event loop of its own.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "varve/database.h"
#include "varve/error.h"
#include "varve/partition.h"
#include "varve/transfer.h"

namespace varve {

/// Copies all branches and tags into a new database, whose remote "origin" is `address`. The folder
/// must be missing, empty, or that of a clone that broke off.
Transfer clone(std::string_view address, const std::filesystem::path& folder,
               const ConnectOptions& options = {});

/// Addresses by name.
std::map<std::string, std::string> remotes(const Database& database);
/// Adds a remote, or gives it another address.
void set_remote(Database& database, std::string_view name, std::string_view address);
void remove_remote(Database& database, std::string_view name);
/// Where the remotes' branches were last seen. Each name, such as "origin/main", is a revision.
std::map<std::string, VersionId> remote_branches(const Database& database);

/// Brings a remote's versions and new tags. No branch moves.
Transfer fetch(Database& database, std::string_view remote = "origin",
               const ConnectOptions& options = {});

struct PullOptions {
  std::string remote = "origin";  ///< Or an address.
  /// The remote's branch. Empty means the one with the name of the branch that is written to.
  std::string branch = {};
  MergeOptions merge = {};
  ConnectOptions connect = {};
};

struct [[nodiscard]] PullResult {
  Transfer transfer;
  MergeResult merge;
};

/// Fetches, and merges one branch.
PullResult pull(Database& database, const PullOptions& options = {});

/// Fetches, and moves every branch to where the remote has it, unless it has versions of its own.
Transfer pull_all(Database& database, std::string_view remote = "origin",
                  const ConnectOptions& options = {});

struct FollowOptions {
  std::string remote = "origin";  ///< Or an address.
  std::chrono::milliseconds interval = std::chrono::milliseconds(200);
  /// After the first pull, and each one that found something new.
  std::function<void(const Transfer&)> on_pull = {};
  /// The link failed, and the next try comes after so long.
  std::function<void(const Error&, std::chrono::milliseconds)> on_retry = {};
  ConnectOptions connect = {};
};

/// Calls pull_all() whenever the remote changes, and outlasts any ErrorKind::network. It returns
/// once the progress callback, which it calls ten times a second while it waits, asks it to.
void follow(Database& database, const FollowOptions& options = {});

struct PushOptions {
  std::string remote = "origin";  ///< Or an address.
  /// Branches or tags, each as NAME or REVISION:NAME. Empty means the current branch.
  std::vector<std::string> refs = {};
  bool all_branches = false;
  bool all_tags = false;
  /// Lets a ref leave versions behind, unless it moves on the remote during the push.
  bool force = false;
  /// Deletes `refs` on the remote instead.
  bool remove = false;
  ConnectOptions connect = {};
};

/// Moves all of the remote's refs, or throws ErrorKind::conflict and moves none.
Transfer push(Database& database, const PushOptions& options = {});

struct ServeOptions {
  /// HOST:PORT, where port 0 picks a free one. Beyond loopback it needs a token and TLS.
  std::string listen = "127.0.0.1:7447";
  bool allow_push = false;
  std::string token = {};  ///< At least 16 bytes, if any.
  /// PEM files: the certificate, followed by any chain, and its key.
  std::filesystem::path tls_cert = {};
  std::filesystem::path tls_key = {};
  /// Lifts the need for a token and TLS.
  bool insecure = false;
  unsigned max_connections = 128;
  /// A client that completes no request for so long is dropped.
  std::chrono::milliseconds idle_timeout = std::chrono::seconds(60);
  /// A line for each push, refusal and fault. From any thread, but never from two at once.
  std::function<void(std::string_view)> log = {};
  /// What its hot-cold cuts go by, as in PartitionOptions.
  std::shared_ptr<const Heat> heat = {};
};

/// Serves a database from threads of its own, from when it is made until it is destroyed.
class Server {
 public:
  explicit Server(const Database& database, ServeOptions options = {});
  Server(Server&& other) noexcept;
  Server& operator=(Server&& other) noexcept;
  ~Server();

  /// As in "varve://127.0.0.1:7447".
  std::string address() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace varve
