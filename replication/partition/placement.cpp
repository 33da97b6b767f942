#include "replication/partition/placement.h"

#include <fmt/format.h>

#include "replication/partition/ginger.h"
#include "storage/util/parallel.h"

namespace varve::replication {
namespace {

constexpr std::uint32_t kMaxParts = 4096;

/// Those of the squarest grid that has just so many parts.
std::uint32_t columns_for(std::uint32_t parts) {
  std::uint32_t columns = 1;
  while (columns * columns < parts || parts % columns != 0) ++columns;
  return columns;
}

}  // namespace

void check_part(const PartitionOptions& options, std::uint32_t number) {
  if (options.parts == 0 || options.parts > kMaxParts || options.method > PartitionMethod::ginger)
    throw Error(ErrorKind::invalid_argument,
                fmt::format("a graph cannot be cut into {} parts in that way", options.parts),
                "ask for 1 to 4,096, by grid, hybrid or ginger");
  if (number >= options.parts)
    throw Error(ErrorKind::invalid_argument,
                fmt::format("there is no part {} of {}", number, options.parts),
                "parts are numbered from 0");
}

Placement::Placement(const storage::Store& store, const storage::VersionRecord& anchor,
                     const PartitionOptions& options)
    : method_(options.method),
      directed_(store.directed()),
      parts_(options.parts),
      columns_(columns_for(parts_)) {
  const auto names = store.names();
  seats_.resize(names->keys.size());
  storage::parallel_each(seats_.size(), [&](std::size_t id) {
    seats_[id] = hashed_seat(names->keys[static_cast<storage::KeyId>(id)]);
  });
  if (method_ == PartitionMethod::grid) return;
  storage::Changes graph = store.load_graph(anchor).facts();
  for (const storage::Ends edge : graph.added.edges.ends) {
    ++seats_[storage::target_of(edge)].degree;
    if (!directed_) ++seats_[storage::source_of(edge)].degree;
  }
  if (method_ == PartitionMethod::ginger)
    seat_near_neighbors(*this, graph.added, names->keys, parts_, seats_);
}

Placement::Seat Placement::hashed_seat(storage::KeyView key) const {
  const std::uint64_t hash = storage::mix64(key.hash());
  return {hash, 0, static_cast<PartNumber>(hash % parts_)};
}

std::shared_ptr<const Placement> Placements::get(const storage::Store& store,
                                                 const storage::VersionRecord& anchor,
                                                 const PartitionOptions& options) {
  constexpr std::size_t kMostKept = 4;
  const Name name(store.identity().generation, anchor.number, options.method, options.parts);
  // Hosts that ask for the same cut at once wait for the first, and do not each load the graph.
  const std::lock_guard lock(mutex_);
  for (const auto& [known, placement] : kept_) {
    if (known == name) return placement;
  }
  if (kept_.size() == kMostKept) kept_.pop_front();
  return kept_.emplace_back(name, std::make_shared<Placement>(store, anchor, options)).second;
}

}  // namespace varve::replication
