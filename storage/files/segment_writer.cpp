#include "storage/files/segment_writer.h"

#include "storage/util/bytes.h"

namespace varve::storage {
namespace {

constexpr std::size_t kWriteBytes = 256 * SegmentStamp::kBlockBytes;

}  // namespace

SegmentWriter::SegmentWriter(std::filesystem::path folder, const SegmentStamp& stamp)
    : folder_(std::move(folder)), stamp_(stamp) {}

SegmentWriter::~SegmentWriter() {
  if (file_) discard(unfinished_path(folder_));
}

std::filesystem::path SegmentWriter::unfinished_path(const std::filesystem::path& folder) {
  return folder / "unfinished";
}

BlobRef SegmentWriter::append(const Blob& blob) {
  const BlobRef ref{stamp_.id, size_, blob.bytes().size()};
  append_bytes(blob.bytes());
  return ref;
}

BlobRef SegmentWriter::append(const std::vector<std::string_view>& arrays) {
  const std::uint64_t start = size_;
  append_bytes(bytes_of(Blob::header_of(arrays)));
  for (const std::string_view array : arrays) {
    append_bytes(array);
    append_bytes(std::string(Blob::padded(array.size()) - array.size(), '\0'));
  }
  return {stamp_.id, start, size_ - start};
}

void SegmentWriter::append_bytes(std::string_view bytes) {
  size_ += bytes.size();
  while (buffer_.size() + bytes.size() >= kWriteBytes) {
    const std::string_view part = bytes.substr(0, kWriteBytes - buffer_.size());
    write_blocks(buffer_.empty() ? part : buffer_.append(part));
    buffer_.clear();
    bytes.remove_prefix(part.size());
  }
  buffer_.append(bytes);
}

Blob SegmentWriter::read(const BlobRef& ref) const {
  BigVector<char> bytes(ref.size);
  const std::uint64_t written = size_ - buffer_.size();
  const std::size_t in_file = ref.offset < written ? std::min(ref.size, written - ref.offset) : 0;
  if (in_file > 0 && file_->read_at(ref.offset, bytes.data(), in_file) != in_file) {
    throw damaged("a segment was cut short while it was written");
  }
  if (in_file < ref.size)
    buffer_.copy(bytes.data() + in_file, ref.size - in_file, ref.offset + in_file - written);
  return {std::make_shared<Segment>(std::move(bytes)), 0, ref.size};
}

void SegmentWriter::write_blocks(std::string_view bytes) {
  if (!file_) file_ = File::create(unfinished_path(folder_));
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
  rename_durably(unfinished_path(folder_), segment_path(folder_, stamp_.id));
  file_.reset();
  return std::nullopt;
}

}  // namespace varve::storage
