// The read side of the hybrid CSR, inlined into every kernel. Not public.
//
// A vertex's neighbours are the root's list, unless the overlay has an entry for it. An entry is a
// list of its own (Full), a list that is patched at each switch (Shared), or a link of a chain
// (Chained): additions over the lists below, with holes where neighbours were removed.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace varve::detail {

/// A vertex's position in the arrays of one root.
using Slot = std::uint32_t;

/// A run of arcs, sorted by target.
struct Arcs {
  const Slot* targets;
  const std::uint32_t* rows;  ///< Each arc's record; null where all are the empty record.
  std::uint32_t size;

  std::uint32_t row(std::size_t i) const { return rows != nullptr ? rows[i] : 0; }
  Arcs slice(std::uint32_t from, std::uint32_t to) const {
    return {targets + from, rows != nullptr ? rows + from : nullptr, to - from};
  }
};

/// An entry is a run of 32-bit words: this header, its targets, then its rows if it has any.
namespace entry {
inline constexpr std::uint32_t kDegree = 0;
inline constexpr std::uint32_t kSize = 1;   ///< Arcs of its own, with kHasRows; or a Shared list.
inline constexpr std::uint32_t kBelow = 2;  ///< The link below, or one of the three marks.
inline constexpr std::uint32_t kHoles = 3;  ///< A count, then positions in the lists end to end.
inline constexpr std::uint32_t kHeader = 4;

inline constexpr std::uint32_t kHasRows = 1U << 31;
inline constexpr std::uint32_t kFull = 0;
inline constexpr std::uint32_t kOverRoot = 1;
inline constexpr std::uint32_t kShared = 2;

/// The most lists in one chain, its base included.
inline constexpr std::size_t kMaxLists = 4;
}  // namespace entry

/// One direction of a graph. Valid until the graph switches to another version.
struct Adjacency {
  const std::uint64_t* offsets = nullptr;
  const Slot* targets = nullptr;
  const std::uint32_t* rows = nullptr;
  const std::uint32_t* entry_of = nullptr;  ///< By slot: a position in `words`, or 0 for the root.
  const std::uint32_t* words = nullptr;
  const Arcs* shared = nullptr;
  Slot root_slots = 0;  ///< Later slots always have an entry.

  std::uint32_t degree(Slot v) const {
    const std::uint32_t at = entry_of[v];
    return at == 0 ? root_list(v).size : words[at + entry::kDegree];
  }

  /// Whether root_list() is all of v's arcs.
  bool in_root(Slot v) const { return entry_of[v] == 0; }

  /// Calls `visit(Arcs)` on each run of v's arcs until one returns true, and says whether one did.
  template <class Visit>
  [[gnu::always_inline]] bool any_run(Slot v, Visit&& visit) const {
    const std::uint32_t at = entry_of[v];
    if (at == 0) return visit(root_list(v));
    const std::uint32_t below = words[at + entry::kBelow];
    if (below == entry::kFull || below == entry::kShared) return visit(own_list(at));

    if (below == entry::kOverRoot && words[at + entry::kHoles] == 0) {
      return visit(root_list(v)) || visit(own_list(at));
    }

    std::array<Arcs, entry::kMaxLists> lists;
    std::size_t count = chain(v, at, lists);
    const std::uint32_t* hole = words + words[at + entry::kHoles] + 1;
    const std::uint32_t* const holes_end = hole + hole[-1];
    for (std::uint32_t start = 0; count > 0; start += lists[count].size) {
      const Arcs list = lists[--count];
      for (std::uint32_t from = 0;; from = *hole++ - start + 1) {
        const bool cut = hole != holes_end && *hole - start < list.size;
        if (visit(list.slice(from, cut ? *hole - start : list.size))) return true;
        if (!cut) break;
      }
    }
    return false;
  }

  template <class Visit>
  [[gnu::always_inline]] void for_each_run(Slot v, Visit&& visit) const {
    any_run(v, [&](Arcs arcs) {
      visit(arcs);
      return false;
    });
  }

  [[gnu::always_inline]] Arcs root_list(Slot v) const {
    const std::uint64_t first = offsets[v];
    return {targets + first, rows != nullptr ? rows + first : nullptr,
            static_cast<std::uint32_t>(offsets[v + 1] - first)};
  }

  Arcs own_list(std::uint32_t at) const {
    const std::uint32_t size = words[at + entry::kSize];
    if (words[at + entry::kBelow] == entry::kShared) return shared[size];
    const std::uint32_t* first = words + at + entry::kHeader;
    const std::uint32_t count = size & ~entry::kHasRows;
    return {first, size != count ? first + count : nullptr, count};
  }

  /// Fills `lists` with the chain that ends in entry `at`, newest first, and returns its length.
  std::size_t chain(Slot v, std::uint32_t at, std::array<Arcs, entry::kMaxLists>& lists) const {
    std::size_t count = 0;
    for (; at > entry::kShared; at = words[at + entry::kBelow]) lists[count++] = own_list(at);
    if (at == entry::kOverRoot || count == 0) lists[count++] = root_list(v);
    return count;
  }
};

}  // namespace varve::detail
