#include "src/io/packed_end.h"

#include <algorithm>
#include <cstring>

namespace varve::io {
namespace {

// The "end of central directory record" of the zip format, and the zip64 records before it.
constexpr std::string_view kZipEnd = "PK\x05\x06";
constexpr std::size_t kZipEndBytes = 22;
constexpr std::string_view kZip64End = "PK\x06\x06";
constexpr std::string_view kZip64Locator = "PK\x06\x07";
constexpr std::size_t kZip64LocatorBytes = 20;
/// Those records with the longest comment, and room to spare.
constexpr std::size_t kTailBytes = std::size_t{68} << 10;

/// The field at `offset` of a record that may have lost zeros at its end.
template <class Number>
std::uint64_t zip_field(std::string_view record, std::size_t offset) {
  Number number = 0;
  if (offset < record.size())
    std::memcpy(&number, record.data() + offset, std::min(sizeof number, record.size() - offset));
  return number;
}

}  // namespace

void PackedEnd::add(std::string_view bytes) {
  if (const std::size_t last = bytes.find_last_not_of('\0'); last != std::string_view::npos) {
    const std::size_t kept = std::min(last + 1, kTailBytes);
    tail_.append(std::min<std::uint64_t>(size_ - data_size_, kTailBytes), '\0');
    tail_.append(bytes.substr(last + 1 - kept, kept));
    tail_.erase(0, tail_.size() - std::min(tail_.size(), kTailBytes));
    data_size_ = size_ + last + 1;
  }
  size_ += bytes.size();
}

bool PackedEnd::closes_zip() const {
  const std::string_view tail = tail_;
  const std::uint64_t tail_start = data_size_ - tail.size();
  // The record's own numbers, or its comment, can look like its signature.
  for (std::size_t at = tail.find(kZipEnd); at != std::string_view::npos;
       at = tail.find(kZipEnd, at + 1)) {
    const std::string_view record = tail.substr(at);
    const std::uint64_t start = tail_start + at;
    const std::uint64_t end = start + kZipEndBytes + zip_field<std::uint16_t>(record, 20);
    if (end > size_ || !is_at(end)) continue;
    if (zip_field<std::uint32_t>(record, 12) + zip_field<std::uint32_t>(record, 16) == start)
      return true;
    const std::string_view locator = tail.substr(at - std::min(at, kZip64LocatorBytes));
    const std::uint64_t wide_record = zip_field<std::uint64_t>(locator, 8) - tail_start;
    if (locator.starts_with(kZip64Locator) && wide_record < at &&
        tail.substr(wide_record).starts_with(kZip64End))
      return true;
  }
  return false;
}

}  // namespace varve::io
