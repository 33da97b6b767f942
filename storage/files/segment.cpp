#include "storage/files/segment.h"

#include <fmt/core.h>

#include <boost/interprocess/file_mapping.hpp>
#include <boost/interprocess/mapped_region.hpp>

#include "storage/files/file.h"
#include "storage/util/bytes.h"
#include "storage/util/hash.h"
#include "storage/util/parallel.h"
#include "storage/util/text.h"

namespace varve::storage {

namespace ipc = boost::interprocess;

struct Segment::Mapping {
  std::filesystem::path path;
  SegmentStamp stamp;
  ipc::mapped_region region;
};

std::uint64_t SegmentStamp::checksum(std::size_t block, std::string_view bytes) const {
  return hash64(bytes, hash64(bytes_of(std::span(this, 1)), block));
}

Segment::Segment(BigVector<char> bytes)
    : memory_(std::move(bytes)), data_(memory_.data()), size_(memory_.size()) {}

Segment::Segment(const std::filesystem::path& path, const SegmentStamp& stamp, std::uint64_t size)
    : mapping_(std::make_unique<Mapping>(Mapping{path, stamp, {}})),
      size_(size),
      checked_(block_count(size, SegmentStamp::kBlockBytes)) {
  const std::string name = in_quotes(path.string());
  std::error_code failure;
  const std::uint64_t found = std::filesystem::file_size(path, failure);
  if (failure == std::errc::no_such_file_or_directory) throw damaged(name + " is missing");
  if (failure) throw io_error("open", path, failure.value());
  // Touching a mapping past the end of its file is a signal, so the size is checked first.
  const std::uint64_t expected = sizeof stamp + size + checked_.size() * sizeof(std::uint64_t);
  if (found != expected) {
    throw damaged(fmt::format("{} has {} bytes instead of {}", name, found, expected));
  }
  map();
  if (ByteReader({data_ + expected - sizeof stamp, sizeof stamp}).raw<SegmentStamp>() != stamp) {
    throw damaged(name + " has a wrong stamp, or belongs to another database");
  }
}

Segment::Segment(const std::filesystem::path& path)
    : mapping_(std::make_unique<Mapping>(Mapping{path, {}, {}})) {
  map();
  size_ = mapping_->region.get_size();
}

Segment::~Segment() = default;

void Segment::map() try {
  mapping_->region =
      ipc::mapped_region(ipc::file_mapping(mapping_->path.c_str(), ipc::read_only), ipc::read_only);
  data_ = static_cast<const char*>(mapping_->region.get_address());
} catch (const ipc::interprocess_exception& error) {
  throw io_error("map", mapping_->path, error.get_native_error());
}

void Segment::check_blocks(std::size_t from, std::size_t to) const {
  constexpr std::size_t kBlock = SegmentStamp::kBlockBytes;
  const std::string_view payload(data_, size_);
  parallel_blocks(to - from, 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t block = from + first; block < from + last; ++block) {
      if (checked_[block].load(std::memory_order_relaxed)) continue;
      std::uint64_t stored = 0;
      std::memcpy(&stored, data_ + size_ + block * sizeof stored, sizeof stored);
      if (mapping_->stamp.checksum(block, payload.substr(block * kBlock, kBlock)) != stored) {
        throw damaged(fmt::format("block {} of {} fails its checksum", block,
                                  in_quotes(mapping_->path.string())));
      }
      checked_[block].store(true, std::memory_order_relaxed);
    }
  });
}

std::filesystem::path segment_path(const std::filesystem::path& folder, SegmentId id) {
  return folder / fmt::format("{:010}.seg", id);
}

}  // namespace varve::storage
