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
  constexpr std::size_t kBlock = 1 << 12;
  std::vector<Hash128> sums(block_count(count, kBlock));
  parallel_blocks(count, kBlock, [&](std::size_t from, std::size_t to) {
    Hash128 sum = 0;
    for (std::size_t i = from; i < to; ++i) sum += hash_at(i);
    sums[from / kBlock] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), Hash128{0});
}

Hash128 to_sum(const Fingerprint& fingerprint) {
  return Hash128{fingerprint.high} << 64 | fingerprint.low;
}

Hash128 edge_hash(Hash128 source, Hash128 target, Hash128 record, bool directed) {
  const bool flip = !directed && source > target;
  return hash128(flip ? target : source, flip ? source : target, record, kEdgeSeed);
}

template <class Table>
BigVector<Hash128> record_digests(const Table& records, const Names& names) {
  BigVector<Hash128> digests(records.size());
  parallel_each(digests.size(), [&](std::size_t row) {
    digests[row] = record_digest(records[static_cast<Row>(row)], names);
  });
  return digests;
}

class FactHasher {
 public:
  FactHasher(const Changes& changes, const Names& names, bool directed)
      : names_(names), directed_(directed), records_(record_digests(changes.records, names)) {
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
      return edge_hash(source, target, records_[facts.edges.row(i)], directed_);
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

Version totals_of(const Root& root, std::span<const KeyView> keys, const Names& names) {
  const auto records = record_digests(root.records(), names);
  BigVector<Hash128> digests(keys.size());
  parallel_each(keys.size(), [&](std::size_t v) { digests[v] = keys[v].digest(); });
  const auto offsets = root.out().offsets.all();
  const auto targets = root.out().targets.all();
  const auto rows = root.out().rows.all();
  const bool directed = root.directed();
  BigVector<std::uint32_t> counts(keys.size());
  const Hash128 sum = sum_of(keys.size(), [&](std::size_t v) {
    Hash128 own = hash128(digests[v], 0, records[root.vertex_rows().or_zero(v)], kVertexSeed);
    std::size_t i = offsets[v];
    for (; i < offsets[v + 1] && (directed || targets[i] <= v); ++i)
      own +=
          edge_hash(digests[v], digests[targets[i]], records[rows.empty() ? 0 : rows[i]], directed);
    counts[v] = static_cast<std::uint32_t>(i - offsets[v]);
    return own;
  });
  Version totals;
  totals.fingerprint = to_fingerprint(to_sum(empty_fingerprint(directed)) + sum);
  totals.vertex_count = keys.size();
  totals.edge_count = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
  return totals;
}

Version after_changes(const Version& before, const Changes& changes, const Names& names,
                      bool directed) {
  const auto& [removed, added, records] = changes;
  const FactHasher hasher(changes, names, directed);
  const Hash128 sum = to_sum(before.fingerprint);
  Version after;
  after.fingerprint = to_fingerprint(sum + hasher.sum(added) - hasher.sum(removed));
  after.vertex_count = before.vertex_count + added.vertices.size() - removed.vertices.size();
  after.edge_count = before.edge_count + added.edges.size() - removed.edges.size();
  return after;
}

}  // namespace varve::storage
