#pragma once

#include <cstdint>
#include <functional>

namespace varve::storage {

/// How the overlay holds a changed vertex's neighbours.
enum class EntryMode {
  full,     ///< A copy of its own: fastest to read and to switch, and largest.
  shared,   ///< One copy for all versions, patched at each switch.
  chained,  ///< Additions and holes over an older list: smallest, and read in several runs.
};

/// What a policy knows of a vertex that a delta changes.
struct EntryFacts {
  std::uint32_t degree;      ///< After the change.
  std::uint32_t changed;     ///< Arcs added and removed.
  std::uint32_t holes;       ///< At most this many, were it chained.
  bool shared;               ///< It is Shared now.
  std::uint64_t graph_arcs;  ///< The size of the whole root.
};

using EntryPolicy = std::function<EntryMode(const EntryFacts&)>;

inline EntryMode default_entry_mode(const EntryFacts& vertex) {
  // A copy is no larger than a link here.
  if (vertex.degree <= 8 || vertex.degree / 2 <= vertex.changed) return EntryMode::full;
  // Runs this short cost more to read than a list costs to patch. In a small graph the memory that
  // chains save is of no account.
  const bool fragmented = vertex.holes >= 4 && vertex.holes > vertex.degree / 32;
  const bool small_graph = vertex.graph_arcs < (1U << 20);
  return vertex.shared || fragmented || small_graph ? EntryMode::shared : EntryMode::chained;
}

}  // namespace varve::storage
