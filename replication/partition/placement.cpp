#include "replication/partition/placement.h"

#include <fmt/format.h>

#include "replication/partition/ginger.h"
#include "replication/partition/hot_cold.h"
#include "storage/util/parallel.h"

namespace varve::replication {
namespace {

constexpr std::uint32_t kMaxParts = 4096;

std::uint32_t hot_parts_of(const PartitionOptions& options) {
  if (options.method != PartitionMethod::hot_cold || options.parts == 1) return 0;
  return options.hot_parts != 0 ? options.hot_parts : std::max(1U, options.parts / 5);
}

/// Those of the squarest grid that has just so many parts.
std::uint32_t columns_for(std::uint32_t parts) {
  std::uint32_t columns = 1;
  while (columns * columns < parts || parts % columns != 0) ++columns;
  return columns;
}

}  // namespace

void check_part(const PartitionOptions& options, std::uint32_t number) {
  if (options.parts == 0 || options.parts > kMaxParts || options.method > PartitionMethod::hot_cold)
    throw Error(ErrorKind::invalid_argument,
                fmt::format("a graph cannot be cut into {} parts in that way", options.parts),
                "ask for 1 to 4,096, by grid, hybrid, ginger or hot-cold");
  const bool is_hot_cold = options.method == PartitionMethod::hot_cold;
  if (options.hot_parts >= options.parts || (!is_hot_cold && options.hot_parts > 0))
    throw Error(ErrorKind::invalid_argument,
                fmt::format("{} of {} parts cannot be hot", options.hot_parts, options.parts),
                "cut by hot-cold, and leave at least one part cold");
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
      columns_(columns_for(parts_)),
      hot_parts_(hot_parts_of(options)) {
  const auto names = store.names();
  seats_.resize(names->keys.size());
  storage::parallel_each(seats_.size(), [&](std::size_t id) {
    seats_[id] = hashed_seat(names->keys[static_cast<storage::KeyId>(id)]);
  });
  if (method_ == PartitionMethod::grid) return;
  storage::Changes graph = store.load_graph(anchor).facts();
  for (const storage::Ends edge : graph.added.edges.ends) {
    ++seats_[storage::target_of(edge)].degree;
    if (!directed_ || method_ == PartitionMethod::hot_cold)
      ++seats_[storage::source_of(edge)].degree;
  }
  if (method_ == PartitionMethod::ginger)
    seat_near_neighbors(*this, graph.added, names->keys, parts_, seats_);
  if (method_ != PartitionMethod::hot_cold) return;
  warm_seats(store, anchor, options.heat.get(), seats_);
  seat_hot_apart(*this, graph.added, hot_parts_, parts_, seats_);
  for (const Seat& seat : seats_)
    cut_ += seat.degree == 0
                ? 0
                : storage::mix64(seat.hash ^ storage::make_ends(seat.degree, seat.home));
  cut_ += hot_parts_;
}

storage::BigVector<std::uint32_t> Placement::owned_edges(const storage::FactSet& graph) const {
  storage::BigVector<std::uint32_t> owned(seats_.size(), 0);
  for (const storage::Ends edge : graph.edges.ends) {
    const storage::KeyId source = storage::source_of(edge);
    const storage::KeyId target = storage::target_of(edge);
    ++owned[stays_with_target(seats_[source], seats_[target]) ? target : source];
  }
  return owned;
}

Placement::Seat Placement::hashed_seat(storage::KeyView key) const {
  const std::uint64_t hash = storage::mix64(key.hash());
  return {hash, 0, static_cast<PartNumber>(hot_parts_ + hash % (parts_ - hot_parts_))};
}

std::shared_ptr<const Placement> Placements::get(const storage::Store& store,
                                                 const storage::VersionRecord& anchor,
                                                 const PartitionOptions& options) {
  constexpr std::size_t kMostKept = 4;
  const Name name(store.identity().generation, anchor.number, options.method, options.parts,
                  options.hot_parts);
  // Hosts that ask for the same cut at once wait for the first, and do not each load the graph.
  const std::lock_guard lock(mutex_);
  for (const auto& [known, placement] : kept_) {
    if (known == name) return placement;
  }
  if (kept_.size() == kMostKept) kept_.pop_front();
  PartitionOptions with_heat = options;
  with_heat.heat = heat_;
  return kept_.emplace_back(name, std::make_shared<Placement>(store, anchor, with_heat)).second;
}

}  // namespace varve::replication
