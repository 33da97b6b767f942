#pragma once

#include <unordered_map>

#include "storage/hybrid/hybrid_graph.h"
#include "storage/util/hash.h"
#include "storage/version_source.h"
#include "varve/detail/arc_view.h"

namespace varve::storage {

using detail::VersionSet;

/// Up to kMaxGroup versions as one graph: a hybrid graph of the edges that all of them have, and
/// beside it each other edge once, with the set of versions that have it.
class VersionGroup {
 public:
  /// The position of the set of all versions.
  static constexpr std::uint32_t kAll = 0;

  /// A vertex's record in some of the versions, where that is not the same in all.
  struct VariedVertex {
    Slot slot;
    Row row;  ///< kNoRow where it is absent.
    VersionSet versions;
  };

  /// Requires versions whose lines meet. It costs the size of the deltas between them.
  VersionGroup(const VersionSource& store, std::vector<VersionRecord> versions);

  std::size_t size() const { return versions_.size(); }
  const Version& version(std::size_t i) const { return versions_[i].version; }
  std::span<const VersionSet> sets() const { return sets_; }

  /// The shared edges, with the vertices of the version last shown.
  const HybridGraph& graph() const { return *graph_; }
  void show_vertices(std::size_t version);

  detail::VariedArcs out() const { return varied_.front().arcs(); }
  detail::VariedArcs in() const { return varied_.back().arcs(); }
  /// By slot. Those of one slot cover all versions.
  std::span<const VariedVertex> varied_vertices() const { return vertices_; }
  /// By slot: the position of the set of versions that have the vertex.
  std::span<const std::uint32_t> presence() const { return presence_; }

 private:
  struct VariedCsr {
    BigVector<std::uint32_t> offsets;
    BigVector<Slot> targets;
    BigVector<Row> rows;
    BigVector<std::uint32_t> sets;

    /// Requires that `sets` holds positions in `edges`, and puts their sets in place of those.
    void sort_lists(const Facts& edges, const BigVector<std::uint32_t>& set_of_edge);
    detail::VariedArcs arcs() const;
  };
  struct Crossing;
  struct SetHash {
    std::size_t operator()(VersionSet set) const noexcept {
      return mix64(static_cast<std::uint64_t>(set) ^ mix64(static_cast<std::uint64_t>(set >> 64)));
    }
  };

  std::vector<Crossing> crossings(const VersionSource& store, VersionNumber anchor);
  void take_vertices(std::span<const Crossing> crossings);
  void take_edges(std::span<const Crossing> crossings);
  void spread_varied(const Facts& edges, const BigVector<std::uint32_t>& sets);
  std::uint32_t intern(VersionSet set);

  std::vector<VersionRecord> versions_;
  std::unique_ptr<HybridGraph> graph_;
  std::vector<VersionSet> sets_;
  std::unordered_map<VersionSet, std::uint32_t, SetHash> set_positions_;
  std::vector<VariedCsr> varied_;
  std::vector<VariedVertex> vertices_;
  BigVector<std::uint32_t> presence_;
};

}  // namespace varve::storage
