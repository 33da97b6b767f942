#include "storage/files/segment_writer.h"

#include "storage/util/bytes.h"

namespace varve::storage {
namespace {

constexpr std::size_t kWriteBytes = 256 * SegmentStamp::kBlockBytes;

}  // namespace

SegmentWriter::SegmentWriter(std::filesystem::path database, const DatabaseId& database_id,
                             SegmentId id)
    : database_(std::move(database)), stamp_{.database = database_id, .id = id} {}

SegmentWriter::~SegmentWriter() {
  if (file_) discard(unfinished_path(database_));
}

std::filesystem::path SegmentWriter::unfinished_path(const std::filesystem::path& database) {
  return database / "segments" / "unfinished";
}

BlobRef SegmentWriter::append(const Blob& blob) {
  std::string_view bytes = blob.bytes();
  const BlobRef ref{stamp_.id, size_, bytes.size()};
  size_ += bytes.size();
  while (buffer_.size() + bytes.size() >= kWriteBytes) {
    const std::string_view part = bytes.substr(0, kWriteBytes - buffer_.size());
    write_blocks(buffer_.empty() ? part : buffer_.append(part));
    buffer_.clear();
    bytes.remove_prefix(part.size());
  }
  buffer_.append(bytes);
  return ref;
}

void SegmentWriter::write_blocks(std::string_view bytes) {
  if (!file_) file_ = File::create(unfinished_path(database_));
  for (std::size_t at = 0; at < bytes.size(); at += SegmentStamp::kBlockBytes) {
    checksums_.push_back(
        stamp_.checksum(checksums_.size(), bytes.substr(at, SegmentStamp::kBlockBytes)));
  }
  file_->write(bytes);
  file_->start_sync();
}

std::optional<std::string> SegmentWriter::finish() {
  if (size_ <= kInlineBytes) return std::move(buffer_);
  write_blocks(buffer_);
  file_->write(bytes_of(checksums_));
  file_->write(ByteWriter().raw(stamp_).bytes());
  file_->sync();
  rename_durably(unfinished_path(database_), segment_path(database_, stamp_.id));
  file_.reset();
  return std::nullopt;
}

}  // namespace varve::storage
