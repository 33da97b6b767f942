#include "storage/files/blob.h"

#include <cstring>

#include "storage/util/parallel.h"

namespace varve::storage {
namespace {

constexpr std::size_t kWord = sizeof(std::uint64_t);

}  // namespace

void throw_outside_array() { throw damaged("a position lies outside its array"); }

Blob::Blob(std::shared_ptr<const Segment> segment, std::uint64_t offset, std::uint64_t size)
    : segment_(std::move(segment)) {
  if (offset > segment_->size() || size > segment_->size() - offset) {
    throw damaged("a blob lies outside its segment");
  }
  bytes_ = {segment_->data() + offset, size};
}

std::vector<std::uint64_t> Blob::header_of(const std::vector<std::string_view>& arrays) {
  std::vector<std::uint64_t> header = {arrays.size()};
  for (const std::string_view array : arrays) header.push_back(array.size());
  return header;
}

Blob Blob::of(const std::vector<std::string_view>& arrays) {
  const auto header = header_of(arrays);
  std::size_t size = header.size() * kWord;
  for (const std::string_view array : arrays) size += padded(array.size());
  BigVector<char> bytes(size);
  char* out = bytes.data();
  const auto append = [&](std::string_view array) {
    parallel_blocks(array.size(), std::size_t{4} << 20, [&](std::size_t from, std::size_t to) {
      std::memcpy(out + from, array.data() + from, to - from);
    });
    std::memset(out + array.size(), 0, padded(array.size()) - array.size());
    out += padded(array.size());
  };
  append(bytes_of(header));
  for (const std::string_view array : arrays) append(array);
  return {std::make_shared<Segment>(std::move(bytes)), 0, size};
}

std::string_view Blob::bytes() const {
  segment_->check(bytes_.data(), bytes_.size());
  return bytes_;
}

Blob::Reader::Reader(const Blob& blob) : segment_(blob.segment_.get()) {
  const Column words(segment_, reinterpret_cast<const std::uint64_t*>(blob.bytes_.data()),
                     blob.bytes_.size() / kWord);
  sizes_ = words.slice(1, words[0] + 1);
  rest_ = blob.bytes_.substr((sizes_.size() + 1) * kWord);
}

std::string_view Blob::Reader::next_bytes() {
  if (sizes_.empty() || sizes_.front() > rest_.size() / kWord * kWord) {
    throw damaged("a blob lacks one of its arrays");
  }
  const std::string_view array = rest_.substr(0, sizes_.front());
  rest_.remove_prefix(padded(array.size()));
  sizes_ = sizes_.subspan(1);
  return array;
}

}  // namespace varve::storage
