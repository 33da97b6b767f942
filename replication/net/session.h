#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include <kj/compat/tls.h>

#include "replication/partition/placement.h"
#include "storage/folder.h"
#include "varve/replication.h"

namespace varve::replication {

/// What the connections of one server share.
struct Host {
  std::shared_ptr<const storage::Folder> folder;
  ServeOptions options;
  std::unique_ptr<kj::TlsContext> tls = {};
  std::shared_ptr<Placements> placements = std::make_shared<Placements>(options.heat);
  std::mutex log_mutex = {};

  void log(const std::string& client, std::string_view event);
};

/// Serves one client on the calling thread, until it leaves or its socket is shut down.
void serve_client(Host& host, int socket, const std::string& client,
                  std::atomic<bool>& is_admitted) noexcept;

}  // namespace varve::replication
