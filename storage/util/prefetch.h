#pragma once

namespace varve::storage {

/// Starts to fetch what is read soon. Only a hint, so any address will do.
inline void prefetch_memory(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");  // GCC drops the calls to a function that does nothing but prefetch.
}

}  // namespace varve::storage
