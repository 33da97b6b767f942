#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace varve::storage {

void* allocate_big(std::size_t bytes);
void free_big(void* memory, std::size_t bytes) noexcept;

/// While one lives, freed arrays of 2 to 32 MiB are kept for the next, six of each power of two.
/// Work that repeats then need not wait for the kernel to clear their pages again.
class BigMemoryReuse {
 public:
  BigMemoryReuse();
  BigMemoryReuse(const BigMemoryReuse&) = delete;
  ~BigMemoryReuse();
};

template <class T>
struct BigAllocator {
  using value_type = T;

  BigAllocator() = default;
  template <class U>
  BigAllocator(const BigAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_big(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { free_big(memory, count * sizeof(T)); }

  template <class U, class... Args>
  void construct(U* place, Args&&... args) {
    if constexpr (sizeof...(Args) == 0) {
      ::new (place) U;
    } else {
      ::new (place) U(std::forward<Args>(args)...);
    }
  }

  bool operator==(const BigAllocator&) const = default;
};

/// A vector for arrays that grow with the graph. Large ones ask for huge pages, and resize(n)
/// leaves new items uninitialised.
template <class T>
using BigVector = std::vector<T, BigAllocator<T>>;

/// Adds room for `count` items, which the caller must fill, and returns the first.
template <class T>
T* extend(BigVector<T>& items, std::size_t count) {
  items.resize(items.size() + count);
  return items.data() + (items.size() - count);
}

}  // namespace varve::storage
