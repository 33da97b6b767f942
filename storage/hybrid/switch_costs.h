// When a cursor does better to start from another root. Costs are counted in changed facts loaded
// into the overlay.
#pragma once

#include <cstdint>
#include <memory>

#include "storage/hybrid/hybrid_graph.h"
#include "storage/version_source.h"

namespace varve::storage {

inline constexpr std::uint64_t kNoWay = UINT64_MAX;

/// Of the deltas between two versions, or kNoWay where their lines do not meet.
std::uint64_t cost_to_walk(const VersionSource& store, const VersionRecord& from,
                           const VersionRecord& to);
/// Of opening the version's stored root, and walking on from there.
std::uint64_t cost_to_reopen(const VersionRecord& version);
std::uint64_t cost_to_rebuild(const VersionRecord& version);

/// Whether kernels have lost much of their speed to the overlay, or to absent vertices.
bool is_slow(const HybridGraph& graph, const VersionRecord& version);
/// Whether a walk of so many changes would likely end in that, even from a new root.
bool would_slow(std::uint64_t changes, const VersionRecord& version);

/// The version's own root: the stored one if it has one, and else one built in memory.
std::shared_ptr<const Root> own_root(const VersionSource& store, const VersionRecord& version);

}  // namespace varve::storage
