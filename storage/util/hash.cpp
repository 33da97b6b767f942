#include "storage/util/hash.h"

#include <array>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace varve::storage {
namespace {

Hash128 joined(XXH128_hash_t hash) { return Hash128{hash.high64} << 64 | hash.low64; }

}  // namespace

std::uint64_t hash64(std::string_view bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

Hash128 hash128(std::string_view bytes, std::uint64_t seed) {
  return joined(XXH3_128bits_withSeed(bytes.data(), bytes.size(), seed));
}

Hash128 hash128(Hash128 first, Hash128 second, Hash128 third, std::uint64_t seed) {
  const std::array<Hash128, 3> parts = {first, second, third};
  return joined(XXH3_128bits_withSeed(parts.data(), sizeof parts, seed));
}

struct RunningHash::State {
  XXH3_state_t xxh;
};

RunningHash::RunningHash() : state_(std::make_unique<State>()) { XXH3_64bits_reset(&state_->xxh); }
RunningHash::~RunningHash() = default;

void RunningHash::add(std::string_view bytes) {
  XXH3_64bits_update(&state_->xxh, bytes.data(), bytes.size());
  size_ += bytes.size();
}

std::uint64_t RunningHash::value() const { return XXH3_64bits_digest(&state_->xxh); }

}  // namespace varve::storage
