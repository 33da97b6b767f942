#include "storage/dictionary/key_run.h"

#include <algorithm>

#include <array>
#include "storage/files/hash_index.h"

namespace varve::storage {

KeyRun::KeyRun(Blob blob) : blob_(std::move(blob)) {
  Blob::Reader arrays(blob_);
  numbers_ = arrays.next<std::int64_t>();
  text_offsets_ = arrays.next<std::uint64_t>();
  text_ = arrays.next<char>();
  index_ = arrays.next<std::uint32_t>();
}

Blob KeyRun::encode(std::span<const KeyView> keys) {
  BigVector<std::int64_t> numbers(keys.size());
  BigVector<std::uint64_t> text_offsets;
  std::string text;
  if (!std::ranges::all_of(keys, &KeyView::is_integer)) text_offsets.assign(keys.size() + 1, 0);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    numbers[i] = keys[i].is_integer() ? keys[i].integer() : 0;
    if (!keys[i].is_integer()) text += keys[i].text();
    if (!text_offsets.empty()) text_offsets[i + 1] = text.size();
  }
  const auto index = hash_index::build(keys.size(), [&](std::size_t i) { return keys[i].hash(); });
  return Blob::of({bytes_of(numbers), bytes_of(text_offsets), text, bytes_of(index)});
}

KeyView KeyRun::operator[](std::size_t position) const {
  if (text_offsets_.empty()) return KeyView(numbers_[position]);
  const auto text = text_.slice(text_offsets_[position], text_offsets_[position + 1]);
  return text.empty() ? KeyView(numbers_[position]) : KeyView::as_text(bytes_of(text));
}

std::optional<std::uint32_t> KeyRun::find(KeyView key, std::uint64_t hash) const {
  return hash_index::find(index_, hash, [&](std::uint32_t at) { return (*this)[at] == key; });
}

void KeyRun::find_all(std::span<const KeyView> keys, KeyId first, KeyId* all_ids) const {
  // Each stage makes its reads from memory for many keys at once.
  std::array<std::uint64_t, 32> hashes;
  const auto home = [&](std::size_t i) { return hash_index::home(hashes[i], index_.size()); };
  for (std::size_t from = 0; from < keys.size(); from += hashes.size()) {
    KeyId* const ids = all_ids + from;
    const std::size_t count = std::min(hashes.size(), keys.size() - from);
    for (std::size_t i = 0; i < count; ++i) {
      if (ids[i] != kNoKey) continue;
      hashes[i] = keys[from + i].hash();
      index_.prefetch(home(i));
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (ids[i] == kNoKey) numbers_.prefetch(index_[home(i)]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (ids[i] != kNoKey) continue;
      if (const auto position = find(keys[from + i], hashes[i])) ids[i] = first + *position;
    }
  }
}

}  // namespace varve::storage
