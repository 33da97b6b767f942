#pragma once

#include <filesystem>
#include <memory>

#include <kj/compat/tls.h>

namespace varve::replication {

std::unique_ptr<kj::TlsContext> server_tls(const std::filesystem::path& certificate,
                                           const std::filesystem::path& key);

/// An empty path means the system's certificates.
std::unique_ptr<kj::TlsContext> client_tls(const std::filesystem::path& trusted);

}  // namespace varve::replication
