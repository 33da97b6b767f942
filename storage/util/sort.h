#pragma once

#include <cstdint>
#include <span>

#include "storage/util/big_vector.h"

namespace varve::storage {

/// Sorts on one thread, with the widest vectors that the processor has.
void vector_sort(std::span<std::uint32_t> keys);
void vector_sort(std::span<std::uint64_t> keys);

/// The same, and drops the repeats.
void sort_distinct(BigVector<std::uint32_t>& keys);

/// Sorts each list of keys from one offset to the next, on one thread. All keys are below `limit`.
/// `values` is null, or moves with the keys and breaks their ties.
template <class Offset>
void sort_lists(std::span<const Offset> offsets, std::uint32_t* keys, std::uint32_t* values,
                std::size_t limit);

/// The same on all threads, where each key is the number of a list, as a graph's neighbours are.
void parallel_sort_lists(std::span<const std::uint64_t> offsets, std::uint32_t* keys,
                         std::uint32_t* values);

/// Sorts `keys` on all threads. `values` is empty, or moves with the keys and breaks their ties.
void parallel_sort(BigVector<std::uint64_t>& keys, BigVector<std::uint32_t>& values);
inline void parallel_sort(BigVector<std::uint64_t>& keys) {
  BigVector<std::uint32_t> no_values;
  parallel_sort(keys, no_values);
}

}  // namespace varve::storage
