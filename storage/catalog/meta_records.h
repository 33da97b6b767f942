// The records of the catalogue's `meta` and `log` tables.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/catalog/catalog.h"
#include "storage/catalog/version_record.h"
#include "storage/files/segment.h"

namespace varve::storage {

/// Which database, and which generation of its files. It is the whole of the file `current`, and
/// the catalogue has a copy. Every format starts it with a mark and the format's number, and ends
/// it with a checksum.
struct Identity {
  static constexpr const char* kKey = "identity";

  DatabaseId id = {};
  bool directed = true;
  std::uint64_t generation = 1;

  SegmentStamp stamp(SegmentId segment) const {
    return {.database = id, .generation = generation, .id = segment};
  }

  std::string encode() const;
  /// Throws ErrorKind::unsupported for a newer format.
  static Identity decode(std::string_view bytes, const std::filesystem::path& file);
};

/// What each write moves on.
struct Inventory {
  static constexpr const char* kKey = "inventory";

  VersionNumber next_version = 1;

  /// The runs of the two dictionaries and of the history index, oldest first. Each is a segment of
  /// its own.
  std::vector<BlobRef> key_runs;
  std::vector<BlobRef> symbol_runs;
  std::vector<BlobRef> index_runs;
  /// From here on, versions are neither in the history index nor in the table of ids.
  VersionNumber first_unindexed = 1;

  bool has_same_names(const Inventory& other) const {
    return key_runs == other.key_runs && symbol_runs == other.symbol_runs;
  }

  std::string encode() const;
  static Inventory decode(std::string_view bytes);
};

/// The current branch, or else a version.
struct Head {
  static constexpr const char* kKey = "HEAD";

  std::string branch;
  VersionNumber detached = 0;

  std::string encode() const;
  static Head decode(std::string_view bytes);
};

/// Versions from before this time were dropped, but for those that had to stay.
struct Cut {
  static constexpr const char* kKey = "cut";

  Timestamp time;

  std::string encode() const { return ByteWriter().raw(time.seconds).raw(time.nanoseconds).take(); }
  static Cut decode(std::string_view bytes) {
    ByteReader in(bytes);
    return {{in.raw<std::int64_t>(), in.raw<std::int32_t>()}};
  }
};

/// Each version has this many places in the log: first for the segments of a write that starts with
/// it, whose ids they are, and last for its own record. So a commit appends in one place.
inline constexpr std::uint64_t kLogPlaces = 8;
inline SegmentId first_segment(VersionNumber number) { return number * kLogPlaces; }
inline bool is_segment_key(std::string_view key) {
  return key_number(key) % kLogPlaces != kLogPlaces - 1;
}
inline std::string version_key(VersionNumber number) {
  return number_key(first_segment(number + 1) - 1);
}

inline std::string id_key(const VersionId& id) { return ByteWriter().raw(id).take(); }

inline std::string encode_number(std::uint64_t number) {
  return ByteWriter().number(number).take();
}
inline std::uint64_t decode_number(std::string_view bytes) { return ByteReader(bytes).number(); }

struct SegmentRecord {
  std::uint64_t size = 0;
  std::optional<std::string_view> inline_bytes;

  std::string encode() const;
  static SegmentRecord decode(std::string_view bytes);
};

}  // namespace varve::storage
