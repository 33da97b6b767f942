#pragma once

#include <optional>
#include <span>

#include "storage/dictionary/key_view.h"
#include "storage/files/blob.h"

namespace varve::storage {

/// An immutable list of distinct keys, with a hash index.
class KeyRun {
 public:
  explicit KeyRun(Blob blob);
  static Blob encode(std::span<const KeyView> keys);

  std::size_t size() const { return numbers_.size(); }
  KeyView operator[](std::size_t position) const;
  void prefetch(std::size_t position) const {
    text_offsets_.empty() ? numbers_.prefetch(position) : text_offsets_.prefetch(position);
  }
  std::optional<std::uint32_t> find(KeyView key, std::uint64_t hash) const;
  /// Sets each id that is kNoKey, and whose key is here, to `first` and its position.
  void find_all(std::span<const KeyView> keys, KeyId first, KeyId* all_ids) const;

 private:
  Blob blob_;
  Column<std::int64_t> numbers_;
  /// Left out where all keys are integers. A key with no text is an integer.
  Column<std::uint64_t> text_offsets_;
  Column<char> text_;
  Column<std::uint32_t> index_;
};

}  // namespace varve::storage
