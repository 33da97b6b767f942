#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "storage/files/blob.h"
#include "storage/files/file.h"
#include "storage/files/segment.h"

namespace varve::storage {

/// Writes blobs end to end as one segment. Requires the database's write lock, and that no other
/// SegmentWriter is part-way.
class SegmentWriter {
 public:
  /// Up to this size a segment is kept in the catalogue, which saves a file and two syncs.
  static constexpr std::size_t kInlineBytes = std::size_t{32} << 10;

  SegmentWriter(std::filesystem::path folder, const SegmentStamp& stamp);
  SegmentWriter(const SegmentWriter&) = delete;
  /// Removes the file of a segment that was not finished.
  ~SegmentWriter();

  /// The name that a segment has until it is whole.
  static std::filesystem::path unfinished_path(const std::filesystem::path& folder);

  BlobRef append(const Blob& blob);
  /// The same for Blob::of(arrays), without a copy in memory.
  BlobRef append(const std::vector<std::string_view>& arrays);
  /// A copy of a blob that was appended. Only before finish().
  Blob read(const BlobRef& ref) const;
  SegmentId id() const { return stamp_.id; }
  std::uint64_t size() const { return size_; }

  /// Makes the file durable under its name. Returns the bytes of a segment that needs no file.
  std::optional<std::string> finish();

 private:
  void append_bytes(std::string_view bytes);
  void write_blocks(std::string_view bytes);

  std::filesystem::path folder_;
  SegmentStamp stamp_;
  std::uint64_t size_ = 0;
  std::string buffer_;
  std::vector<std::uint64_t> checksums_;
  std::optional<File> file_;
};

}  // namespace varve::storage
