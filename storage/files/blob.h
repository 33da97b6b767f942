// A blob is a list of arrays inside a segment: a count, each array's size in bytes, then the
// arrays, each padded to 8 bytes. Roots, deltas and dictionary runs are blobs, and are read in
// place.
#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include <algorithm>
#include "storage/files/segment.h"
#include "storage/util/bytes.h"
#include "storage/util/prefetch.h"

namespace varve::storage {

/// Where a blob is stored. Segment 0 means that there is none.
struct BlobRef {
  SegmentId segment = 0;
  std::uint64_t offset = 0;
  std::uint64_t size = 0;

  explicit operator bool() const { return segment != 0; }
  bool operator==(const BlobRef&) const = default;

  void write(ByteWriter& out) const { out.number(segment).number(offset).number(size); }
  static BlobRef read(ByteReader& in) { return {in.number(), in.number(), in.number()}; }
};

[[noreturn]] void throw_outside_array();

/// One array of a blob, which must outlive it. Reads check bounds and checksums.
template <class T>
class Column {
 public:
  Column() = default;
  Column(const Segment* segment, const T* data, std::size_t size)
      : segment_(segment), data_(data), size_(size) {}

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  std::span<const T> slice(std::size_t from, std::size_t to) const {
    if (from > to || to > size_) throw_outside_array();
    if (from < to) segment_->check(data_ + from, (to - from) * sizeof(T));
    return {data_ + from, to - from};
  }
  std::span<const T> all() const { return slice(0, size_); }
  T operator[](std::size_t i) const {
    if (i >= size_) throw_outside_array();
    segment_->check(data_ + i, sizeof(T));
    return data_[i];
  }
  /// Only a hint, so any position will do.
  void prefetch(std::size_t i) const { prefetch_memory(data_ + std::min(i, size_)); }

  /// For an array that is left out where all its items are 0.
  T or_zero(std::size_t i) const { return empty() ? T{} : (*this)[i]; }

 private:
  const Segment* segment_ = nullptr;
  const T* data_ = nullptr;
  std::size_t size_ = 0;
};

/// The first position in [from, to) at which `before(position)` is false.
template <class Before>
std::size_t first_not(std::size_t from, std::size_t to, const Before& before) {
  while (from < to) {
    const std::size_t middle = from + (to - from) / 2;
    if (before(middle)) {
      from = middle + 1;
    } else {
      to = middle;
    }
  }
  return from;
}

class Blob {
 public:
  Blob(std::shared_ptr<const Segment> segment, std::uint64_t offset, std::uint64_t size);
  /// A blob in memory that holds copies of these arrays.
  static Blob of(const std::vector<std::string_view>& arrays);

  static std::vector<std::uint64_t> header_of(const std::vector<std::string_view>& arrays);
  static std::size_t padded(std::size_t size) { return (size + 7) / 8 * 8; }

  std::string_view bytes() const;

  /// Hands out the arrays in order.
  class Reader {
   public:
    explicit Reader(const Blob& blob);

    template <class T>
    Column<T> next() {
      const std::string_view bytes = next_bytes();
      return {segment_, reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
    }

   private:
    std::string_view next_bytes();

    const Segment* segment_;
    std::span<const std::uint64_t> sizes_;
    std::string_view rest_;
  };

 private:
  std::shared_ptr<const Segment> segment_;
  std::string_view bytes_;
};

/// The next in a list of runs, which takes the place of the last `replaces`.
struct NewRun {
  Blob blob;
  std::size_t replaces;
};

}  // namespace varve::storage
