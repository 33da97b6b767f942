#include "storage/graph/fingerprint.h"

#include <numeric>

#include "storage/graph/record.h"
#include "storage/util/parallel.h"

namespace varve::storage {
namespace {

enum FactSeed : std::uint64_t { kVertexSeed = 4, kEdgeSeed = 5 };

Fingerprint to_fingerprint(Hash128 sum) {
  return {static_cast<std::uint64_t>(sum >> 64), static_cast<std::uint64_t>(sum)};
}

template <class HashAt>
Hash128 sum_of(std::size_t count, const HashAt& hash_at) {
  constexpr std::size_t kBlock = 1 << 14;
  std::vector<Hash128> sums(block_count(count, kBlock));
  parallel_blocks(count, kBlock, [&](std::size_t from, std::size_t to) {
    Hash128 sum = 0;
    for (std::size_t i = from; i < to; ++i) sum += hash_at(i);
    sums[from / kBlock] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), Hash128{0});
}

class FactHasher {
 public:
  FactHasher(const Changes& changes, const Names& names, bool directed)
      : names_(names), directed_(directed), records_(changes.records.size()) {
    parallel_each(records_.size(), [&](std::size_t row) {
      records_[row] = record_digest(changes.records[static_cast<Row>(row)], names);
    });
    if (changes.size() < names.keys.size()) return;
    keys_.resize(names.keys.size());
    parallel_each(keys_.size(),
                  [&](std::size_t id) { keys_[id] = names.keys[static_cast<KeyId>(id)].digest(); });
  }

  Hash128 sum(const FactSet& facts) const {
    const auto vertex = [&](std::size_t i) {
      return hash128(key(target_of(facts.vertices.ends[i])), 0, records_[facts.vertices.row(i)],
                     kVertexSeed);
    };
    const auto edge = [&](std::size_t i) {
      constexpr std::size_t kAhead = 16;
      if (!keys_.empty() && i + kAhead < facts.edges.size()) {
        __builtin_prefetch(&keys_[target_of(facts.edges.ends[i + kAhead])]);
      }
      const Hash128 source = key(source_of(facts.edges.ends[i]));
      const Hash128 target = key(target_of(facts.edges.ends[i]));
      const bool flip = !directed_ && source > target;
      return hash128(flip ? target : source, flip ? source : target, records_[facts.edges.row(i)],
                     kEdgeSeed);
    };
    return sum_of(facts.vertices.size(), vertex) + sum_of(facts.edges.size(), edge);
  }

 private:
  Hash128 key(KeyId id) const { return keys_.empty() ? names_.keys[id].digest() : keys_[id]; }

  const Names& names_;
  bool directed_;
  BigVector<Hash128> records_;
  BigVector<Hash128> keys_;  ///< Filled only where most keys will be needed.
};

}  // namespace

Fingerprint empty_fingerprint(bool directed) {
  return to_fingerprint(hash128(directed ? "directed" : "undirected"));
}

Version after_changes(const Version& before, const Changes& changes, const Names& names,
                      bool directed) {
  const auto& [removed, added, records] = changes;
  const FactHasher hasher(changes, names, directed);
  const Hash128 sum = Hash128{before.fingerprint.high} << 64 | before.fingerprint.low;
  Version after;
  after.fingerprint = to_fingerprint(sum + hasher.sum(added) - hasher.sum(removed));
  after.vertex_count = before.vertex_count + added.vertices.size() - removed.vertices.size();
  after.edge_count = before.edge_count + added.edges.size() - removed.edges.size();
  return after;
}

}  // namespace varve::storage
