// What goes into a transfer between two databases, and what comes out. See <varve/replication.h>.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "varve/progress.h"
#include "varve/version.h"

namespace varve {

/// How to reach a host. A local path needs none of it.
struct ConnectOptions {
  std::string token = {};
  /// Certificates to trust, as PEM, in place of the system's. With it, TLS is required on loopback
  /// too.
  std::filesystem::path tls_ca = {};
  /// The name that the host's certificate must have, where that is not the one in the address.
  std::string tls_name = {};
  /// Allows a host beyond loopback without TLS.
  bool insecure = false;
  /// The longest wait for one answer.
  std::chrono::milliseconds timeout = std::chrono::minutes(10);
  /// After a cancel, what had arrived stays, and no ref has moved.
  ProgressCallback progress = {};
};

struct RefUpdate {
  enum class Kind { branch, tag, remote_branch };

  Kind kind = Kind::branch;
  std::string name;
  std::optional<VersionId> before;
  std::optional<VersionId> after;
  /// Why it stayed at `before`. Empty if it moved.
  std::string refusal = {};
};

struct Transfer {
  std::uint64_t versions = 0;  ///< Those that the receiver lacked.
  std::uint64_t bytes = 0;  ///< Over the connection, both ways; from a local path, of the versions.
  std::vector<RefUpdate> refs = {};
};

}  // namespace varve
