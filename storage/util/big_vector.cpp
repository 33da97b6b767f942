#include "storage/util/big_vector.h"

#include <sys/mman.h>

namespace varve::storage {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kPage = 4096;
constexpr std::size_t kCacheLine = 64;

std::align_val_t alignment_for(std::size_t bytes) {
  return std::align_val_t{bytes < kHugePage ? kCacheLine : kHugePage};
}

}  // namespace

void* allocate_big(std::size_t bytes) {
  if (bytes < kPage) return ::operator new(bytes);
  void* memory = ::operator new(bytes, alignment_for(bytes));
  if (bytes >= kHugePage)
    ::madvise(memory, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);  // Only a hint; it may fail.
  return memory;
}

void free_big(void* memory, std::size_t bytes) noexcept {
  if (bytes < kPage) {
    ::operator delete(memory);
  } else {
    // The allocator would keep the pages, and seldom finds them a use at this alignment.
    if (bytes >= kHugePage) ::madvise(memory, bytes / kPage * kPage, MADV_DONTNEED);
    ::operator delete(memory, alignment_for(bytes));
  }
}

}  // namespace varve::storage
