#include "storage/graph/key_order.h"

#include <algorithm>
#include <numeric>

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

/// The place of each id that some facts mention, in the order of their keys.
class KeyRanks {
 public:
  KeyRanks(const Changes& changes, const Dictionary& keys) : used_(changes, keys.size()) {
    BigVector<KeyView> found(used_.ids().size());
    parallel_each(found.size(), [&](std::size_t i) { found[i] = keys[used_.ids()[i]]; });
    const auto order = order_by_key(found);
    sorted_.resize(found.size());
    ranks_.resize(found.size());
    for (KeyId rank = 0; rank < order.size(); ++rank) {
      sorted_[rank] = found[order[rank]];
      ranks_[order[rank]] = rank;
    }
  }

  KeyId operator()(KeyId id) const { return ranks_[used_.position(id)]; }

  void renumber(BigVector<Ends>& edges, bool directed) const {
    parallel_each(edges.size(), [&](std::size_t i) {
      edges[i] = edge_ends((*this)(source_of(edges[i])), (*this)(target_of(edges[i])), directed);
    });
  }

  BigVector<KeyView> take_keys() { return std::move(sorted_); }

 private:
  UsedIds used_;
  BigVector<KeyView> sorted_;
  BigVector<KeyId> ranks_;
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
  KeyRanks rank(changes, keys);
  for (FactSet* side : {&changes.removed, &changes.added}) {
    for (Ends& vertex : side->vertices.ends) vertex = rank(target_of(vertex));
    rank.renumber(side->edges.ends, directed);
  }
  changes.normalize();
  return rank.take_keys();
}

BigVector<std::uint32_t> order_edges_by_key(const Changes& changes, const Dictionary& keys,
                                            bool directed) {
  BigVector<Ends> edges = changes.added.edges.ends;
  if (edges.size() > UINT32_MAX) {
    throw Error(ErrorKind::limit, "at most 4,294,967,295 edges can be listed at once",
                "ask for one vertex at a time");
  }
  KeyRanks(changes, keys).renumber(edges, directed);
  BigVector<std::uint32_t> order(edges.size());
  std::iota(order.begin(), order.end(), 0);
  parallel_sort(edges, order);
  return order;
}

}  // namespace varve::storage
