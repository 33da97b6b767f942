// Relaxed atomic access to plain arrays. The end of a parallel loop orders the rest.
#pragma once

#include <atomic>

namespace varve::engines::relaxed {

template <class T>
T load(T& place) {
  return std::atomic_ref(place).load(std::memory_order_relaxed);
}

template <class T>
void store(T& place, T value) {
  std::atomic_ref(place).store(value, std::memory_order_relaxed);
}

template <class T>
void add(T& place, T amount) {
  std::atomic_ref(place).fetch_add(amount, std::memory_order_relaxed);
}

/// Sets `place` where it still holds `expected`, and says whether it did.
template <class T>
bool claim(T& place, T expected, T value) {
  return std::atomic_ref(place).compare_exchange_strong(expected, value, std::memory_order_relaxed);
}

/// Sets `place` where `value` is less, and says whether it did.
template <class T>
bool lower(T& place, T value) {
  for (T seen = load(place); value < seen; seen = load(place)) {
    if (claim(place, seen, value)) return true;
  }
  return false;
}

}  // namespace varve::engines::relaxed
