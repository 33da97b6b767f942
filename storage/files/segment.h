// Immutable runs of bytes: mapped files that are checked block by block, or plain memory.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

#include "storage/util/big_vector.h"

namespace varve::storage {

inline constexpr std::uint32_t kFormatVersion = 1;

using DatabaseId = std::array<std::uint8_t, 16>;
using SegmentId = std::uint64_t;

/// The last 64 bytes of a segment file, after the payload and a checksum for each of its blocks.
/// With the payload first, it is written in whole huge pages, and can be mapped as such.
struct SegmentStamp {
  static constexpr std::size_t kBlockBytes = std::size_t{16} << 10;

  std::array<char, 8> magic = {'V', 'A', 'R', 'V', 'E', 'S', 'E', 'G'};
  std::uint64_t format = kFormatVersion;
  DatabaseId database = {};
  std::uint64_t generation = 0;
  SegmentId id = 0;
  std::array<std::uint64_t, 2> reserved = {};

  /// Seeded by the stamp and the block's number, so a block passes in its own place alone.
  std::uint64_t checksum(std::size_t block, std::string_view bytes) const;
  bool operator==(const SegmentStamp&) const = default;
};
static_assert(sizeof(SegmentStamp) == 64);

class Segment {
 public:
  explicit Segment(BigVector<char> bytes);
  /// Maps a file. Throws ErrorKind::corrupt unless it has this stamp and a payload of this size.
  Segment(const std::filesystem::path& path, const SegmentStamp& stamp, std::uint64_t size);
  /// Maps a file that has no checksums, and is not empty. Nobody may change it meanwhile.
  explicit Segment(const std::filesystem::path& path);
  ~Segment();

  const char* data() const { return data_; }
  std::size_t size() const { return size_; }

  /// Must come before any read of [first, first + size). Throws where a block is damaged.
  /// Thread-safe; each block is hashed once.
  void check(const void* first, std::size_t size) const {
    if (checked_.empty() || size == 0) return;
    const auto offset = static_cast<std::size_t>(static_cast<const char*>(first) - data_);
    const std::size_t from = offset / SegmentStamp::kBlockBytes;
    const std::size_t to = (offset + size - 1) / SegmentStamp::kBlockBytes + 1;
    if (to - from > 1 || !checked_[from].load(std::memory_order_relaxed)) check_blocks(from, to);
  }

 private:
  struct Mapping;
  void map();
  void check_blocks(std::size_t from, std::size_t to) const;

  BigVector<char> memory_;
  std::unique_ptr<Mapping> mapping_;
  const char* data_ = nullptr;
  std::size_t size_ = 0;
  mutable std::vector<std::atomic<bool>> checked_;
};

std::filesystem::path segment_path(const std::filesystem::path& folder, SegmentId id);

}  // namespace varve::storage
