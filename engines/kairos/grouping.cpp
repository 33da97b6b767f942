#include "engines/kairos/grouping.h"

#include <algorithm>
#include <bit>
#include "storage/history/lines.h"
#include "varve/detail/arc_view.h"

namespace varve::engines {
namespace {

/// At its peak, in building a group and in working through it.
constexpr std::size_t kBytesPerChange = 64;
/// A group's arcs are counted in 32 bits.
constexpr std::uint64_t kMostChanges = std::uint64_t{1} << 29;
/// A change this small is worth sharing in any graph.
constexpr std::uint64_t kSmallChange = 256;

}  // namespace

std::size_t GroupLimits::memory_for(const storage::VersionRecord& version) const {
  return memory_bytes != 0 ? memory_bytes : std::max(std::size_t{512} << 20, version.size() * 16);
}

std::vector<storage::VersionRecord> next_group(const storage::VersionSource& store,
                                               std::span<const storage::VersionNumber> versions,
                                               const GroupLimits& limits) {
  std::vector group = {store.version(versions.front())};
  const std::size_t memory = limits.memory_for(group.front());
  std::uint64_t changes = 0;
  std::uint64_t top_churn = group.front().churn;  // Of the version at which all their lines meet.
  while (group.size() < std::min(versions.size(), detail::kMaxGroup)) {
    storage::VersionRecord next = store.version(versions[group.size()]);
    const storage::VersionRecord fork = storage::fork_point(store, group.back(), next);
    const std::uint64_t step =
        next.churn - fork.churn + top_churn - std::min(top_churn, fork.churn);
    const std::uint64_t size = std::min(next.size(), group.front().size());
    changes += step;
    const std::size_t bytes = changes * kBytesPerChange + std::bit_width(group.size()) *
                                                              limits.vertex_bytes *
                                                              next.version.vertex_count;
    if (fork.number == 0 ||
        static_cast<double>(step) > limits.step_share * static_cast<double>(size) + kSmallChange ||
        changes > std::min(size / 2 + 16 * kSmallChange, kMostChanges) || bytes > memory) {
      break;
    }
    top_churn = std::min(top_churn, fork.churn);
    group.push_back(std::move(next));
  }
  return group;
}

}  // namespace varve::engines
