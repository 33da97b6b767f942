#include "storage/util/big_vector.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <mutex>
#include <new>
#include <utility>

namespace varve::storage {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kPage = 4096;
constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kLargestSpare = std::size_t{32} << 20;

void release_huge(void* memory, std::size_t bytes) {
  // The allocator would keep the pages, and seldom finds them a use at this alignment.
  ::madvise(memory, bytes / kPage * kPage, MADV_DONTNEED);
  ::operator delete(memory, std::align_val_t{kHugePage});
}

/// Blocks that were freed while a BigMemoryReuse lived: a few of each power of two.
class SpareBlocks {
 public:
  void* take(std::size_t bytes) { return exchange(bytes, nullptr); }
  bool keep(void* memory, std::size_t bytes) { return exchange(bytes, memory) == nullptr; }

  void count_users(int change) {
    const std::scoped_lock lock(mutex_);
    users_ += change;
    for (std::size_t i = 0; users_ == 0 && i < shelves_.size(); ++i) {
      for (void*& block : shelves_.at(i)) {
        if (block != nullptr) release_huge(std::exchange(block, nullptr), kHugePage << i);
      }
    }
  }

 private:
  /// Swaps a block for a gap, or the reverse. Returns `offered` where it cannot.
  void* exchange(std::size_t bytes, void* offered) {
    if (users_ == 0 || bytes > kLargestSpare) return offered;
    const std::scoped_lock lock(mutex_);
    if (users_ == 0) return offered;
    for (void*& block : shelves_.at(std::countr_zero(bytes / kHugePage))) {
      if ((block == nullptr) != (offered == nullptr)) return std::exchange(block, offered);
    }
    return offered;
  }

  std::mutex mutex_;
  std::atomic<int> users_ = 0;
  std::array<std::array<void*, 6>, std::bit_width(kLargestSpare / kHugePage)> shelves_ = {};
};

constinit SpareBlocks spare_blocks;

/// What a block has past `bytes` is only address space.
std::size_t huge_size(std::size_t bytes) {
  return bytes > kLargestSpare ? bytes : std::bit_ceil(bytes);
}

}  // namespace

void* allocate_big(std::size_t bytes) {
  if (bytes < kPage) return ::operator new(bytes);
  if (bytes < kHugePage) return ::operator new(bytes, std::align_val_t{kCacheLine});
  void* memory = spare_blocks.take(huge_size(bytes));
  if (memory == nullptr) memory = ::operator new(huge_size(bytes), std::align_val_t{kHugePage});
  ::madvise(memory, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);  // Only a hint; it may fail.
  return memory;
}

void free_big(void* memory, std::size_t bytes) noexcept {
  if (bytes < kPage)
    ::operator delete(memory);
  else if (bytes < kHugePage)
    ::operator delete(memory, std::align_val_t{kCacheLine});
  else if (!spare_blocks.keep(memory, huge_size(bytes)))
    release_huge(memory, huge_size(bytes));
}

BigMemoryReuse::BigMemoryReuse() { spare_blocks.count_users(1); }
BigMemoryReuse::~BigMemoryReuse() { spare_blocks.count_users(-1); }

}  // namespace varve::storage
