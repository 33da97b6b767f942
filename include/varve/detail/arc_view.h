// Several versions in one graph: the arcs that all of them share, and a few others that each carry
// the set of versions that have them. Not public.
#pragma once

#include <bit>
#include <cstdint>
#include "varve/detail/adjacency.h"

namespace varve::detail {

/// A bit for each version of a group.
__extension__ using VersionSet = unsigned __int128;
inline constexpr std::size_t kMaxGroup = 128;

inline VersionSet only(std::size_t version) { return VersionSet{1} << version; }
/// The versions in [from, to). Requires from < to.
inline VersionSet versions_between(std::size_t from, std::size_t to) {
  return ~VersionSet{0} >> (kMaxGroup - (to - from)) << from;
}

inline std::size_t count_of(VersionSet set) {
  return static_cast<std::size_t>(std::popcount(static_cast<std::uint64_t>(set))) +
         static_cast<std::size_t>(std::popcount(static_cast<std::uint64_t>(set >> 64)));
}

/// Requires a set that is not empty.
inline std::size_t first_of(VersionSet set) {
  const auto low = static_cast<std::uint64_t>(set);
  return static_cast<std::size_t>(
      low != 0 ? std::countr_zero(low)
               : 64 + std::countr_zero(static_cast<std::uint64_t>(set >> 64)));
}

template <class Visit>
void for_each_version(VersionSet set, Visit&& visit) {
  for (; set != 0; set &= set - 1) visit(first_of(set));
}

/// One direction of the arcs that only some versions have, as a CSR sorted by target.
struct VariedArcs {
  const std::uint32_t* offsets = nullptr;  ///< Null where there is no such arc.
  const Slot* targets = nullptr;
  const std::uint32_t* rows = nullptr;
  const std::uint32_t* sets = nullptr;  ///< Positions in the group's table of sets.

  std::uint32_t begin(Slot v) const { return offsets != nullptr ? offsets[v] : 0; }
  std::uint32_t end(Slot v) const { return begin(v + 1); }
  std::uint32_t row(std::uint32_t arc) const { return rows != nullptr ? rows[arc] : 0; }
};

/// One direction of a graph as kernels read it: the shared arcs, and the varied ones whose set is
/// accepted. A version on its own has only shared ones.
struct ArcView {
  Adjacency shared;
  VariedArcs varied = {};
  const std::uint8_t* accepts = nullptr;  ///< By set.

  bool in_root(Slot v) const { return shared.in_root(v) && varied.begin(v) == varied.end(v); }

  std::uint32_t degree(Slot v) const {
    std::uint32_t degree = shared.degree(v);
    for (std::uint32_t arc = varied.begin(v), end = varied.end(v); arc < end; ++arc)
      degree += accepts[varied.sets[arc]];
    return degree;
  }

  /// As Adjacency's.
  template <class Visit>
  [[gnu::always_inline]] bool any_run(Slot v, Visit&& visit) const {
    if (shared.any_run(v, visit)) return true;
    for (std::uint32_t arc = varied.begin(v), end = varied.end(v); arc < end; ++arc) {
      const std::uint32_t first = arc;
      while (arc < end && accepts[varied.sets[arc]] != 0) ++arc;
      if (arc > first && visit(Arcs{varied.targets, varied.rows, end}.slice(first, arc)))
        return true;
    }
    return false;
  }

  template <class Visit>
  [[gnu::always_inline]] void for_each_run(Slot v, Visit&& visit) const {
    any_run(v, [&](Arcs arcs) { return visit(arcs), false; });
  }

  /// Calls `test(Slot)` on v's neighbours until one returns true, and says whether one did.
  template <class Test>
  [[gnu::always_inline]] bool any_neighbor(Slot v, Test&& test) const {
    return any_run(v, [&](Arcs arcs) {
      for (std::uint32_t i = 0; i < arcs.size; ++i) {
        if (test(arcs.targets[i])) return true;
      }
      return false;
    });
  }

  template <class Visit>
  [[gnu::always_inline]] void for_each_neighbor(Slot v, Visit&& visit) const {
    for_each_run(v, [&](Arcs arcs) {
      for (std::uint32_t i = 0; i < arcs.size; ++i) visit(arcs.targets[i]);
    });
  }
};

}  // namespace varve::detail
