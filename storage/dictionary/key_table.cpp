#include "storage/dictionary/key_table.h"

#include <algorithm>
#include <array>

#include "storage/util/prefetch.h"
#include "varve/error.h"

namespace varve::storage {

void throw_too_many_keys() {
  throw Error(ErrorKind::limit, "a database holds at most 4,000,000,000 distinct keys",
              "split the graph among databases");
}

KeyId KeyTable::intern(KeyView key, std::uint64_t hash) {
  if (keys_.size() * 2 >= cells_.size()) grow();
  const std::size_t mask = cells_.size() - 1;
  for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
    Cell& cell = cells_[at];
    if (cell.id == kNoKey) {
      if (keys_.size() >= kMaxKeys) throw_too_many_keys();
      keys_.push_back(keep(key));
      cell = {hash, static_cast<KeyId>(keys_.size() - 1), key.is_integer()};
      return cell.id;
    }
    if (cell.hash == hash && (key.is_integer() ? cell.is_integer : keys_[cell.id] == key)) {
      return cell.id;
    }
  }
}

void KeyTable::intern_all(std::span<const KeyView> keys, KeyId* ids) {
  std::array<std::uint64_t, 64> hashes;
  if (cells_.empty()) grow();
  for (std::size_t first = 0; first < keys.size(); first += hashes.size()) {
    const std::size_t count = std::min(hashes.size(), keys.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      hashes[i] = keys[first + i].hash();
      prefetch_memory(&cells_[hashes[i] & (cells_.size() - 1)]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const Cell& home = cells_[hashes[i] & (cells_.size() - 1)];
      const bool is_there =
          home.hash == hashes[i] && home.is_integer && keys[first + i].is_integer();
      ids[first + i] = is_there ? home.id : intern(keys[first + i], hashes[i]);
    }
  }
}

KeyView KeyTable::keep(KeyView key) {
  if (key.is_integer()) return key;
  if (!text_) text_ = std::make_unique<std::pmr::monotonic_buffer_resource>();
  auto* copy = static_cast<char*>(text_->allocate(key.text().size(), 1));
  std::ranges::copy(key.text(), copy);
  return KeyView::as_text({copy, key.text().size()});
}

void KeyTable::grow() {
  BigVector<Cell> cells(std::max<std::size_t>(16, cells_.size() * 2), Cell{0, kNoKey, false});
  const std::size_t mask = cells.size() - 1;
  for (const Cell& cell : cells_) {
    if (cell.id == kNoKey) continue;
    std::size_t at = cell.hash & mask;
    while (cells[at].id != kNoKey) at = (at + 1) & mask;
    cells[at] = cell;
  }
  cells_ = std::move(cells);
}

}  // namespace varve::storage
