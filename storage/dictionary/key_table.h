#pragma once

#include <memory>
#include <memory_resource>
#include <span>

#include "storage/dictionary/key_view.h"
#include "storage/util/big_vector.h"

namespace varve::storage {

/// The most keys in one table or dictionary.
inline constexpr std::uint64_t kMaxKeys = 4'000'000'000;
[[noreturn]] void throw_too_many_keys();

/// Numbers keys in the order they first come, in memory. It keeps a copy of their text.
class KeyTable {
 public:
  KeyId intern(KeyView key) { return intern(key, key.hash()); }
  /// As intern() on each, with the memory of later keys fetched meanwhile.
  void intern_all(std::span<const KeyView> keys, KeyId* ids);

  std::size_t size() const { return keys_.size(); }
  KeyView operator[](KeyId id) const { return keys_[id]; }
  std::span<const KeyView> keys() const { return keys_; }

 private:
  /// The hash settles whether two integers are equal, so they need no second memory access.
  struct Cell {
    std::uint64_t hash;
    KeyId id;
    bool is_integer;
  };

  KeyId intern(KeyView key, std::uint64_t hash);
  KeyView keep(KeyView key);
  void grow();

  BigVector<Cell> cells_;
  BigVector<KeyView> keys_;
  std::unique_ptr<std::pmr::monotonic_buffer_resource> text_;
};

}  // namespace varve::storage
