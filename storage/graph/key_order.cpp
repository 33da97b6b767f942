#include "storage/graph/key_order.h"

#include <algorithm>
#include <array>

#include "storage/util/parallel.h"
#include "storage/util/sort.h"

namespace varve::storage {
namespace {

/// The distinct ids that some facts mention, and where each stands among them.
class UsedIds {
 public:
  UsedIds(const Changes& changes, std::size_t id_count) {
    // A small change must not pay for an array over all ids.
    if (changes.size() * 16 > id_count) position_.assign(id_count, kNoKey);
    const auto use = [&](KeyId id) {
      if (!position_.empty()) {
        if (position_[id] != kNoKey) return;
        position_[id] = static_cast<KeyId>(ids_.size());
      }
      ids_.push_back(id);
    };
    for (const FactSet* side : {&changes.removed, &changes.added}) {
      for (const Ends vertex : side->vertices.ends) use(target_of(vertex));
      for (const Ends edge : side->edges.ends) {
        use(source_of(edge));
        use(target_of(edge));
      }
    }
    if (!position_.empty()) return;
    vector_sort(ids_);
    ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
  }

  const BigVector<KeyId>& ids() const { return ids_; }
  std::size_t position(KeyId id) const {
    if (!position_.empty()) return position_[id];
    return static_cast<std::size_t>(std::ranges::lower_bound(ids_, id) - ids_.begin());
  }

 private:
  BigVector<KeyId> ids_;
  BigVector<KeyId> position_;
};

}  // namespace

BigVector<std::uint32_t> order_by_key(std::span<const KeyView> keys) {
  BigVector<std::uint64_t> numbers;
  BigVector<std::uint32_t> order;
  BigVector<std::uint32_t> texts;
  for (std::uint32_t i = 0; i < keys.size(); ++i) {
    (keys[i].is_integer() ? order : texts).push_back(i);
    if (keys[i].is_integer()) {
      numbers.push_back(static_cast<std::uint64_t>(keys[i].integer()) ^ std::uint64_t{1} << 63);
    }
  }
  parallel_sort(numbers, order);
  std::ranges::sort(texts, {}, [&](std::uint32_t i) { return keys[i].text(); });
  order.insert(order.end(), texts.begin(), texts.end());
  return order;
}

BigVector<KeyView> renumber_in_key_order(Changes& changes, const Dictionary& keys, bool directed) {
  const UsedIds used(changes, keys.size());
  BigVector<KeyView> found(used.ids().size());
  parallel_each(found.size(), [&](std::size_t i) { found[i] = keys[used.ids()[i]]; });

  const auto order = order_by_key(found);
  BigVector<KeyView> sorted(found.size());
  BigVector<KeyId> ranks(found.size());
  for (KeyId rank = 0; rank < order.size(); ++rank) {
    sorted[rank] = found[order[rank]];
    ranks[order[rank]] = rank;
  }

  const auto rank = [&](KeyId id) { return ranks[used.position(id)]; };
  for (FactSet* side : {&changes.removed, &changes.added}) {
    for (Ends& vertex : side->vertices.ends) vertex = rank(target_of(vertex));
    parallel_each(side->edges.size(), [&](std::size_t i) {
      Ends& edge = side->edges.ends[i];
      edge = edge_ends(rank(source_of(edge)), rank(target_of(edge)), directed);
    });
  }
  changes.normalize();
  return sorted;
}

}  // namespace varve::storage
