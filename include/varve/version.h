#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string>
#include <vector>

#include "varve/timestamp.h"

namespace varve {

/// SHA-256 over a version's parents, time, author, message and fingerprint.
struct VersionId {
  std::array<std::uint8_t, 32> bytes = {};

  /// 64 hex digits. They are a valid revision.
  std::string to_string() const;
  auto operator<=>(const VersionId&) const = default;
};

/// A hash of a whole graph: equal graphs match, however they were reached. It detects accidents,
/// and is no defence against forgery.
struct Fingerprint {
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  /// 32 hex digits.
  std::string to_string() const;
  auto operator<=>(const Fingerprint&) const = default;
};

struct Version {
  VersionId id;
  std::vector<VersionId> parents;
  Timestamp time;  ///< Never before a parent's.
  std::string author;
  std::string message;
  Fingerprint fingerprint;
  std::uint64_t vertex_count = 0;
  std::uint64_t edge_count = 0;
};

}  // namespace varve
