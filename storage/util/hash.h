// XXH3, whose values are fixed for good: checksums, indexes and fingerprints on disk rest on them.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

namespace varve::storage {

__extension__ using Hash128 = unsigned __int128;

std::uint64_t hash64(std::string_view bytes, std::uint64_t seed = 0);
Hash128 hash128(std::string_view bytes, std::uint64_t seed = 0);
/// hash128() of the three values' 48 little-endian bytes.
Hash128 hash128(Hash128 first, Hash128 second, Hash128 third, std::uint64_t seed);

/// hash64() of bytes that come piece by piece.
class RunningHash {
 public:
  RunningHash();
  ~RunningHash();
  void add(std::string_view bytes);
  std::uint64_t value() const;
  std::uint64_t size() const { return size_; }

 private:
  struct State;
  std::unique_ptr<State> state_;
  std::uint64_t size_ = 0;
};

/// Spreads a number over 64 bits, one to one (the SplitMix64 finaliser).
inline std::uint64_t mix64(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

}  // namespace varve::storage
