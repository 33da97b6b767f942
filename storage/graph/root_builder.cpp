// Arcs are first spread into buckets of neighbouring sources that fit the cache, so that placing
// and sorting them never waits for main memory.
#include "storage/graph/root_builder.h"

#include <algorithm>
#include <numeric>

#include "storage/files/hash_index.h"
#include "storage/graph/root.h"
#include "storage/util/distribute.h"
#include "storage/util/sort.h"

namespace varve::storage {
namespace {

constexpr std::size_t kBucketArcs = std::size_t{1} << 16;
constexpr std::size_t kMaxBuckets = 4096;
constexpr std::size_t kMaxCounters = 8;

enum class ArcWay { forward, backward, both };

struct PlainArc {
  Slot source;
  Slot target;
};

struct ArcWithRow {
  Slot source;
  Slot target;
  Row row;
};

struct Csr {
  BigVector<std::uint64_t> offsets;
  BigVector<Slot> targets;
  BigVector<Row> rows;
};

template <class Take>
void for_each_arc(Ends ends, ArcWay arcs, const Take& take) {
  if (arcs != ArcWay::backward) take(source_of(ends), target_of(ends));
  if (arcs == ArcWay::backward || (arcs == ArcWay::both && source_of(ends) != target_of(ends))) {
    take(target_of(ends), source_of(ends));
  }
}

void renumber(Facts& edges, const BigVector<Slot>& number_of) {
  parallel_each(edges.size(), [&](std::size_t i) {
    edges.ends[i] =
        make_ends(number_of[source_of(edges.ends[i])], number_of[target_of(edges.ends[i])]);
  });
}

void number_densely(FactSet& graph) {
  const auto& ids = graph.vertices.ends;
  bool dense = true;
  for (std::size_t i = 0; i < ids.size(); ++i) dense &= ids[i] == i;
  if (dense) return;
  BigVector<Slot> position_of(std::ranges::max(ids) + 1);
  for (std::size_t i = 0; i < ids.size(); ++i) position_of[ids[i]] = static_cast<Slot>(i);
  renumber(graph.edges, position_of);
}

BigVector<std::uint32_t> count_arcs(const Facts& edges, std::size_t vertex_count, ArcWay arcs) {
  const std::size_t block =
      std::max(kBucketArcs, block_count(edges.size(), std::min(thread_count(), kMaxCounters)));
  std::vector<BigVector<std::uint64_t>> counters(block_count(edges.size(), block));
  parallel_blocks(edges.size(), block, [&](std::size_t from, std::size_t to) {
    auto& counts = counters[from / block];
    counts.assign(vertex_count, 0);
    for (std::size_t i = from; i < to; ++i) {
      for_each_arc(edges.ends[i], arcs, [&](Slot source, Slot) { ++counts[source]; });
    }
  });
  BigVector<std::uint32_t> degrees(vertex_count);
  parallel_each(vertex_count, [&](std::size_t v) {
    std::uint64_t degree = 0;
    for (const auto& counts : counters) degree += counts[v];
    if (degree > kMaxDegree) throw_degree_too_high();
    degrees[v] = static_cast<std::uint32_t>(degree);
  });
  return degrees;
}

/// The vertices' positions by falling in-degree: hubs then share cache lines, and loops that
/// pull from neighbours run equally long, which the processor predicts. Where there are no hubs, as
/// in a road network, the order they came in tends to keep neighbours close, and is worth more.
BigVector<Slot> choose_order(const std::vector<BigVector<std::uint32_t>>& degrees) {
  constexpr std::uint32_t kHubDegree = 32;
  BigVector<std::uint64_t> keys(degrees.front().size());
  bool has_hubs = false;
  for (std::size_t v = 0; v < keys.size(); ++v) {
    has_hubs |= std::max(degrees.front()[v], degrees.back()[v]) >= kHubDegree;
    keys[v] = make_ends(~degrees.back()[v], static_cast<Slot>(v));
  }
  if (has_hubs) parallel_sort(keys);
  BigVector<Slot> order(keys.size());
  std::ranges::transform(keys, order.begin(), target_of);
  return order;
}

/// The first slot of each bucket, then the number of slots.
std::vector<Slot> choose_buckets(const BigVector<std::uint64_t>& offsets) {
  const std::size_t slots = offsets.size() - 1;
  const std::size_t share = std::max(kBucketArcs, block_count(offsets.back(), kMaxBuckets));
  std::vector<Slot> firsts = {0};
  for (Slot v = 1; v < slots; ++v) {
    if (offsets[v] - offsets[firsts.back()] >= share) firsts.push_back(v);
  }
  firsts.push_back(static_cast<Slot>(slots));
  return firsts;
}

template <class Arc>
void place_arcs(const Facts& edges, ArcWay arcs, const RecordList& records, Csr& csr) {
  constexpr bool kHasRows = std::is_same_v<Arc, ArcWithRow>;
  const std::vector<Slot> firsts = choose_buckets(csr.offsets);
  BigVector<std::uint16_t> bucket_of(firsts.back());
  for (std::size_t bucket = 0; bucket + 1 < firsts.size(); ++bucket) {
    std::fill(bucket_of.data() + firsts[bucket], bucket_of.data() + firsts[bucket + 1], bucket);
  }

  BigVector<Arc> spread;
  const auto arcs_of_edge = [&](std::size_t i, const auto& take) {
    for_each_arc(edges.ends[i], arcs, [&](Slot source, Slot target) {
      if constexpr (kHasRows) {
        take(bucket_of[source], Arc{source, target, edges.rows[i]});
      } else {
        take(bucket_of[source], Arc{source, target});
      }
    });
  };
  const auto starts = distribute(edges.size(), firsts.size() - 1, arcs_of_edge, spread);

  csr.targets.resize(spread.size());
  if (kHasRows) csr.rows.resize(spread.size());
  parallel_tasks(firsts.size() - 1, [&](std::size_t bucket) {
    const Slot first = firsts[bucket];
    std::vector<std::uint64_t> next(&csr.offsets[first], &csr.offsets[firsts[bucket + 1]]);
    for (std::size_t i = starts[bucket]; i < starts[bucket + 1]; ++i) {
      const std::uint64_t at = next[spread[i].source - first]++;
      csr.targets[at] = spread[i].target;
      if constexpr (kHasRows) csr.rows[at] = spread[i].row;
    }
    const std::span<const std::uint64_t> offsets(&csr.offsets[first], next.size() + 1);
    sort_lists(offsets, csr.targets.data(), kHasRows ? csr.rows.data() : nullptr, firsts.back());
    for (std::size_t v = 0; kHasRows && v < next.size(); ++v) {
      sort_ties_by_record(std::span<const Slot>(csr.targets.data() + offsets[v],
                                                csr.targets.data() + offsets[v + 1]),
                          csr.rows.data() + offsets[v], records);
    }
  });
}

Csr build_csr(const Facts& edges, ArcWay arcs, const BigVector<std::uint32_t>& degrees,
              const BigVector<Slot>& order, const RecordList& records) {
  Csr csr;
  csr.offsets.resize(order.size() + 1);
  csr.offsets[0] = 0;
  for (std::size_t v = 0; v < order.size(); ++v)
    csr.offsets[v + 1] = csr.offsets[v] + degrees[order[v]];
  if (edges.rows.empty()) {
    place_arcs<PlainArc>(edges, arcs, records, csr);
  } else {
    place_arcs<ArcWithRow>(edges, arcs, records, csr);
  }
  return csr;
}

/// Moves the facts' rows to a table that holds only those in use.
RecordList compact_records(FactSet& graph, const RecordList& records) {
  RecordList used;
  RowCopier copy(records, used);
  for (Facts* facts : {&graph.vertices, &graph.edges}) {
    copy.replace_all(facts->rows);
    if (std::ranges::all_of(facts->rows, [](Row row) { return row == 0; })) facts->rows.clear();
  }
  return used;
}

}  // namespace

void throw_degree_too_high() {
  throw Error(ErrorKind::limit, "a vertex has at most 2,000,000,000 edges in one direction",
              "split the vertex into several");
}

SlotIndex::SlotIndex(const BigVector<KeyId>& ids) {
  if (!ids.empty() && std::ranges::max(ids) < 2 * ids.size()) {
    by_id.assign(std::size_t{std::ranges::max(ids)} + 1, hash_index::kVacant);
    parallel_each(ids.size(), [&](std::size_t v) { by_id[ids[v]] = static_cast<Slot>(v); });
  } else {
    by_hash = hash_index::build(ids.size(), [&](std::size_t v) { return mix64(ids[v]); });
  }
}

Blob build_root(FactSet graph, const RecordList& records, bool directed) {
  const RecordList used = compact_records(graph, records);
  const std::size_t vertex_count = graph.vertices.size();
  number_densely(graph);
  const auto directions =
      directed ? std::vector{ArcWay::forward, ArcWay::backward} : std::vector{ArcWay::both};
  std::vector<BigVector<std::uint32_t>> degrees(directions.size());
  for (std::size_t i = 0; i < directions.size(); ++i) {
    degrees[i] = count_arcs(graph.edges, vertex_count, directions[i]);
  }

  const BigVector<Slot> order = choose_order(degrees);
  BigVector<Slot> slot_of(vertex_count);
  Facts& vertices = graph.vertices;
  BigVector<KeyId> ids(vertex_count);
  BigVector<Row> vertex_rows(vertices.rows.size());
  parallel_each(vertex_count, [&](std::size_t slot) {
    slot_of[order[slot]] = static_cast<Slot>(slot);
    ids[slot] = target_of(vertices.ends[order[slot]]);
    if (!vertex_rows.empty()) vertex_rows[slot] = vertices.rows[order[slot]];
  });
  renumber(graph.edges, slot_of);

  std::array<Csr, 2> csrs;
  for (std::size_t i = 0; i < directions.size(); ++i) {
    csrs.at(i) = build_csr(graph.edges, directions[i], degrees[i], order, used);
  }
  graph = {};

  const SlotIndex index(ids);
  std::vector arrays = {bytes_of(ids), bytes_of(index.by_id), bytes_of(index.by_hash),
                        bytes_of(vertex_rows)};
  for (const Csr& csr : csrs) {
    arrays.insert(arrays.end(), {bytes_of(csr.offsets), bytes_of(csr.targets), bytes_of(csr.rows)});
  }
  used.add_arrays_to(arrays);
  return Blob::of(arrays);
}

}  // namespace varve::storage
