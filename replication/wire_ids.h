// Version ids in Cap'n Proto messages.
#pragma once

#include <capnp/blob.h>

#include <cstring>
#include <optional>
#include <span>
#include <vector>

#include "varve/error.h"
#include "varve/version.h"

namespace varve::replication {

inline Error malformed_message() {
  return {ErrorKind::network, "a message is malformed", "try again"};
}

inline capnp::Data::Reader data_of(std::span<const VersionId> ids) {
  return {reinterpret_cast<const kj::byte*>(ids.data()), ids.size_bytes()};
}

inline std::vector<VersionId> read_ids(capnp::Data::Reader data) {
  if (data.size() % sizeof(VersionId) != 0) throw malformed_message();
  std::vector<VersionId> ids(data.size() / sizeof(VersionId));
  for (std::size_t i = 0; i < ids.size(); ++i)
    std::memcpy(ids[i].bytes.data(), &data[i * sizeof(VersionId)], sizeof(VersionId));
  return ids;
}

inline std::optional<VersionId> read_optional_id(capnp::Data::Reader data) {
  const auto ids = read_ids(data);
  if (ids.size() > 1) throw malformed_message();
  return ids.empty() ? std::nullopt : std::optional(ids.front());
}

}  // namespace varve::replication
