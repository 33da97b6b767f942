#include "storage/dictionary/dictionary.h"
#include "storage/util/parallel.h"
#include "storage/util/prefetch.h"

namespace varve::storage {

Dictionary::Dictionary(Runs runs) : runs_(std::move(runs)) {
  for (const auto& run : runs_) stored_ += run->size();
}

KeyView Dictionary::operator[](KeyId id) const {
  std::size_t position = id;
  for (const auto& run : runs_) {
    if (position < run->size()) return (*run)[position];
    position -= run->size();
  }
  if (position >= added_.size()) throw damaged("an id has no key");
  return added_[static_cast<KeyId>(position)];
}

void Dictionary::prefetch(KeyId id) const {
  std::size_t position = id;
  for (const auto& run : runs_) {
    if (position < run->size()) return run->prefetch(position);
    position -= run->size();
  }
  prefetch_memory(added_.keys().data() + std::min(position, added_.size()));
}

std::optional<KeyId> Dictionary::find(KeyView key) const {
  const std::uint64_t hash = key.hash();
  std::size_t first = 0;
  for (const auto& run : runs_) {
    if (const auto position = run->find(key, hash)) return static_cast<KeyId>(first + *position);
    first += run->size();
  }
  return std::nullopt;
}

void Dictionary::find_all(std::span<const KeyView> keys, KeyId* ids) const {
  std::fill_n(ids, keys.size(), kNoKey);
  std::size_t first = 0;
  for (const auto& run : runs_) {
    run->find_all(keys, static_cast<KeyId>(first), ids);
    first += run->size();
  }
}

BigVector<KeyId> Dictionary::intern_all(std::span<const KeyView> keys) {
  BigVector<KeyId> ids(keys.size());
  parallel_blocks(keys.size(), 4096, [&](std::size_t from, std::size_t to) {
    find_all(keys.subspan(from, to - from), &ids[from]);
  });
  for (std::size_t from = 0, to = 0; from < ids.size(); from = to + 1) {
    for (to = from; to < ids.size() && ids[to] == kNoKey;) ++to;
    if (to == from) continue;
    added_.intern_all(keys.subspan(from, to - from), &ids[from]);
    if (size() > kMaxKeys) throw_too_many_keys();
    for (std::size_t i = from; i < to; ++i) ids[i] += static_cast<KeyId>(stored_);
  }
  return ids;
}

KeyId Dictionary::intern(KeyView key) {
  if (const auto id = find(key)) return *id;
  const std::size_t id = stored_ + added_.intern(key);
  if (id >= kMaxKeys) throw_too_many_keys();
  return static_cast<KeyId>(id);
}

std::optional<NewRun> Dictionary::run_for_added() const {
  if (added_.size() == 0) return std::nullopt;
  std::size_t count = added_.size();
  std::size_t kept = runs_.size();
  while (kept > 0 && runs_[kept - 1]->size() <= 2 * count) count += runs_[--kept]->size();

  BigVector<KeyView> keys(count);
  for (std::size_t i = 0; i < count; ++i) keys[i] = (*this)[static_cast<KeyId>(size() - count + i)];
  return NewRun{KeyRun::encode(keys), runs_.size() - kept};
}

}  // namespace varve::storage
