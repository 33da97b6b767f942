#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>
#include <tuple>
#include <vector>

#include "varve/detail/adjacency.h"

namespace varve::detail {

/// A set of slots. Several threads may use set(), reset() and word() at once, if they say so.
class SlotBits {
 public:
  explicit SlotBits(Slot size = 0) : size_(size), words_((std::size_t{size} + 63) / 64) {}

  std::size_t word_count() const { return words_.size(); }
  std::uint64_t word(std::size_t i) const {
    return std::atomic_ref(const_cast<std::uint64_t&>(words_[i])).load(std::memory_order_relaxed);
  }
  bool test(Slot v) const { return (word(v / 64) & bit(v)) != 0; }
  bool any() const {
    return std::ranges::any_of(words_, [](std::uint64_t word) { return word != 0; });
  }

  void set(Slot v, bool shared = false) {
    if (!shared)
      words_[v / 64] |= bit(v);
    else if (!test(v))
      std::atomic_ref(words_[v / 64]).fetch_or(bit(v), std::memory_order_relaxed);
  }

  void reset(Slot v, bool shared = false) {
    if (!shared)
      words_[v / 64] &= ~bit(v);
    else
      std::atomic_ref(words_[v / 64]).fetch_and(~bit(v), std::memory_order_relaxed);
  }

  void clear() { std::ranges::fill(words_, 0); }

  void keep(const SlotBits& others) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] &= others.words_[i];
  }

  void fill() {
    std::ranges::fill(words_, ~std::uint64_t{0});
    if (size_ % 64 != 0) words_.back() = bit(size_) - 1;
  }

  /// In rising order, within a range of words. It sees later slots that `visit` adds.
  template <class Visit>
  void for_each(std::size_t from, std::size_t to, const Visit& visit) const {
    for (std::size_t i = from; i < to; ++i) {
      for (std::uint64_t left = word(i); left != 0;) {
        const auto v = static_cast<Slot>(i * 64 + static_cast<unsigned>(std::countr_zero(left)));
        visit(v);
        left = word(i) & ~(2 * bit(v) - 1);
      }
    }
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for_each(0, words_.size(), visit);
  }

  auto fields() { return std::tie(size_, words_); }

 private:
  static std::uint64_t bit(Slot v) { return std::uint64_t{1} << (v % 64); }

  Slot size_;
  std::vector<std::uint64_t> words_;
};

/// It can be read and written in one relaxed atomic step.
template <class T>
concept WordSized =
    std::is_trivially_copyable_v<T> && sizeof(T) <= 8 && std::has_single_bit(sizeof(T));

/// An item of an array, also where T is bool.
template <class T>
struct alignas(std::max(alignof(T), WordSized<T> ? sizeof(T) : 1)) Boxed {
  T item = {};

  auto fields() { return std::tie(item); }
};

void* allocate_slots(std::size_t bytes);
void free_slots(void* memory, std::size_t bytes) noexcept;

/// Large arrays get huge pages, since they are read at random.
template <class T>
struct SlotAllocator {
  using value_type = T;

  SlotAllocator() = default;
  template <class U>
  SlotAllocator(const SlotAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_slots(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { free_slots(memory, count * sizeof(T)); }
  bool operator==(const SlotAllocator&) const = default;
};

template <class T>
using BySlot =
    std::conditional_t<alignof(T) <= alignof(std::max_align_t),
                       std::vector<Boxed<T>, SlotAllocator<Boxed<T>>>, std::vector<Boxed<T>>>;

}  // namespace varve::detail
