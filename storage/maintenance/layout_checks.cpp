#include "storage/maintenance/layout_checks.h"

#include <atomic>

#include "storage/graph/record.h"
#include "storage/graph/root_builder.h"
#include "storage/util/parallel.h"

namespace varve::storage {
namespace {

void check_side(const Delta& delta, const Delta::Side& side) {
  const auto vertices = side.vertices.ends.all();
  require_sound(std::ranges::adjacent_find(vertices, std::greater_equal()) == vertices.end(),
                "a delta's vertices are out of order");
  const auto edges = side.edges.ends.all();
  const auto by_target = side.edges_by_target.all();
  require_sound(by_target.size() == edges.size(), "a delta lacks its order by target");
  const auto edge = [&](std::size_t i) {
    return std::pair(edges[i], edge_identity(delta.records()[side.edges.rows.or_zero(i)]));
  };
  const auto from_target = [&](std::size_t i) {
    return make_ends(target_of(side.edges.ends[by_target[i]]), by_target[i]);
  };
  for (std::size_t i = 1; i < edges.size(); ++i) {
    require_sound(edge(i - 1) < edge(i) && from_target(i - 1) < from_target(i),
                  "a delta's edges are out of order");
  }
}

/// Checks the lists. Returns a sum over their arcs, in which an arc and its twin at the other end
/// cancel.
std::uint64_t check_csr(const Root& root, const Root::Csr& csr) {
  const auto offsets = csr.offsets.all();
  require_sound(offsets.size() == root.vertex_count() + 1 && offsets.front() == 0 &&
                    offsets.back() == csr.targets.size() && std::ranges::is_sorted(offsets) &&
                    (csr.rows.empty() || csr.rows.size() == csr.targets.size()),
                "a root's offsets do not fit its lists");
  const auto targets = csr.targets.all();
  const auto rows = csr.rows.all();
  const auto record = [&](std::size_t i) { return root.records()[rows.empty() ? 0 : rows[i]]; };
  const bool directed = root.directed();
  const bool is_in = &csr != &root.out();
  const std::size_t slots = root.vertex_count();
  const auto share_of = [&](Slot v, Slot other, std::size_t i) -> std::uint64_t {
    if (!directed && other == v) return 0;
    const bool backward = directed ? is_in : other < v;
    std::uint64_t arc = mix64(backward ? make_ends(other, v) : make_ends(v, other));
    if (!rows.empty()) arc = hash64(record(i), arc);
    return backward ? 0 - arc : arc;
  };
  const auto check_list = [&](Slot v) {
    std::uint64_t sum = 0;
    bool sound = offsets[v + 1] - offsets[v] <= kMaxDegree;
    for (std::size_t i = offsets[v]; i < offsets[v + 1]; ++i) {
      const Slot other = targets[i];
      if (i > offsets[v] && targets[i - 1] >= other)
        sound &= targets[i - 1] == other && edge_identity(record(i - 1)) < edge_identity(record(i));
      sum += share_of(v, other, i);
    }
    require_sound(sound && (offsets[v] == offsets[v + 1] || targets[offsets[v + 1] - 1] < slots),
                  "a root's list is out of order");
    return sum;
  };
  std::atomic<std::uint64_t> total = 0;
  parallel_blocks(slots, 1024, [&](std::size_t from, std::size_t to) {
    std::uint64_t sum = 0;
    for (auto v = static_cast<Slot>(from); v < to; ++v) sum += check_list(v);
    total += sum;
  });
  return total;
}

}  // namespace

void check_layout(const Dictionary& dictionary) {
  parallel_blocks(dictionary.size(), 4096, [&](std::size_t from, std::size_t to) {
    std::vector<KeyView> keys;
    keys.reserve(to - from);
    for (std::size_t id = from; id < to; ++id) keys.push_back(dictionary[static_cast<KeyId>(id)]);
    std::vector<KeyId> found(keys.size());
    dictionary.find_all(keys, found.data());
    for (std::size_t id = from; id < to; ++id)
      require_sound(found[id - from] == id, "a dictionary does not find one of its keys");
  });
}

void check_layout(const Delta& delta) {
  check_side(delta, delta.removed());
  check_side(delta, delta.added());
}

void check_layout(const Root& root) {
  parallel_each(root.vertex_count(), [&](std::size_t slot) {
    require_sound(root.slot_of(root.ids()[slot]) == slot,
                  "a root does not find one of its vertices");
  });
  check_lists(root);
}

void check_lists(const Root& root) {
  require_sound(root.vertex_rows().empty() || root.vertex_rows().size() == root.vertex_count(),
                "a root's rows do not fit its vertices");
  require_sound(
      check_csr(root, root.out()) + (root.directed() ? check_csr(root, root.in()) : 0) == 0,
      "a root's two directions differ");
}

void check_totals(const Version& found, const Version& claimed) {
  require_sound(found.fingerprint == claimed.fingerprint &&
                    found.vertex_count == claimed.vertex_count &&
                    found.edge_count == claimed.edge_count,
                "its graph does not match its fingerprint");
}

}  // namespace varve::storage
