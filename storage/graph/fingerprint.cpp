#include "storage/graph/fingerprint.h"

#include <array>
#include <numeric>

#include "storage/graph/record.h"
#include "storage/util/parallel.h"
#include "storage/util/prefetch.h"

namespace varve::storage {
namespace {

enum FactSeed : std::uint64_t { kVertexSeed = 4, kEdgeSeed = 5 };

Fingerprint to_fingerprint(Hash128 sum) {
  return {static_cast<std::uint64_t>(sum >> 64), static_cast<std::uint64_t>(sum)};
}

Hash128 to_sum(const Fingerprint& fingerprint) {
  return Hash128{fingerprint.high} << 64 | fingerprint.low;
}

Hash128 edge_hash(Hash128 source, Hash128 target, Hash128 record, bool directed) {
  // A branch on the order of the ends would be mispredicted half the time.
  const std::array ends = {source, target};
  const std::size_t first = std::size_t{source > target} & std::size_t{!directed};
  return hash128(ends[first], ends[1 - first], record, kEdgeSeed);
}

template <class Table>
BigVector<Hash128> record_digests(const Table& records, const Names& names) {
  BigVector<Hash128> digests(records.size());
  parallel_each(digests.size(), [&](std::size_t row) {
    digests[row] = record_digest(records[static_cast<Row>(row)], names);
  });
  return digests;
}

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
  const Hash128 sum = parallel_sum<Hash128>(keys.size(), [&](std::size_t v) {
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

Version ChangeEffect::after(const Version& before) const {
  Version totals;
  totals.fingerprint = to_fingerprint(to_sum(before.fingerprint) + sum);
  totals.vertex_count = before.vertex_count + vertices;
  totals.edge_count = before.edge_count + edges;
  return totals;
}

ChangeHasher::ChangeHasher(const Names& names, bool directed, std::size_t facts)
    : names_(names), directed_(directed), keys_(facts < names.keys.size() ? 0 : names.keys.size()) {
  parallel_each(keys_.size(),
                [&](std::size_t id) { keys_[id] = names.keys[static_cast<KeyId>(id)].digest(); });
}

Hash128 ChangeHasher::sum_of(const FactSet& facts, const BigVector<Hash128>& records) const {
  const auto key = [&](KeyId id) { return keys_.empty() ? names_.keys[id].digest() : keys_[id]; };
  const auto prefetch = [&](KeyId id) {
    keys_.empty() ? names_.keys.prefetch(id) : prefetch_memory(&keys_[id]);
  };
  const auto vertex = [&](std::size_t i) {
    return hash128(key(target_of(facts.vertices.ends[i])), 0, records[facts.vertices.row(i)],
                   kVertexSeed);
  };
  const BigVector<Ends>& ends = facts.edges.ends;
  const auto edge = [&](std::size_t i) {
    const std::size_t ahead = std::min(i + 16, ends.size() - 1);
    prefetch(source_of(ends[ahead]));
    prefetch(target_of(ends[ahead]));
    prefetch_memory(&records[facts.edges.row(ahead)]);
    return edge_hash(key(source_of(ends[i])), key(target_of(ends[i])), records[facts.edges.row(i)],
                     directed_);
  };
  return parallel_sum<Hash128>(facts.vertices.size(), vertex) +
         parallel_sum<Hash128>(ends.size(), edge);
}

ChangeEffect ChangeHasher::effect_of(const Changes& changes) const {
  const auto& [removed, added, records] = changes;
  const BigVector<Hash128> digests = record_digests(records, names_);
  return {sum_of(added, digests) - sum_of(removed, digests),
          added.vertices.size() - removed.vertices.size(),
          added.edges.size() - removed.edges.size()};
}

}  // namespace varve::storage
