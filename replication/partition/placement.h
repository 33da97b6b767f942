#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "storage/store.h"
#include "varve/partition.h"

namespace varve::replication {

using PartNumber = std::uint16_t;

/// Throws unless the options make sense, and have a part of that number.
void check_part(const PartitionOptions& options, std::uint32_t number);

/// Says in which part an edge is, and a vertex's master. That follows from the keys and the
/// anchor's graph alone, and not from how a database numbers them. Immutable.
class Placement {
 public:
  Placement(const storage::Store& store, const storage::VersionRecord& anchor,
            const PartitionOptions& options);

  /// What decides for one vertex.
  struct Seat {
    std::uint64_t hash;
    std::uint32_t degree;  ///< At the anchor: the in-degree, where edges have a direction. For
                           ///< hot_cold, the heat.
    PartNumber home;       ///< The part of its master.
  };

  /// `keys` may have grown since the placement was made.
  Seat seat(storage::KeyId id, const storage::Dictionary& keys) const {
    return id < seats_.size() ? seats_[id] : hashed_seat(keys[id]);
  }

  PartNumber part_of(const Seat& source, const Seat& target) const {
    if (method_ != PartitionMethod::grid)
      return stays_with_target(source, target) ? target.home : source.home;
    // An undirected edge has its ends in either order, so the hashes pick one.
    const bool flips = !directed_ && (source.hash < target.hash) ==
                                         (storage::mix64(source.hash ^ target.hash) % 2 == 0);
    const PartNumber row_of = (flips ? target : source).home;
    return static_cast<PartNumber>(row_of - row_of % columns_ +
                                   (flips ? source : target).home % columns_);
  }

  /// The hybrid cut's rule.
  bool stays_with_target(const Seat& source, const Seat& target) const {
    if (directed_ && method_ != PartitionMethod::hot_cold) return target.degree <= kHubDegree;
    return std::pair(target.degree, target.hash) < std::pair(source.degree, source.hash);
  }

  /// By key id, how many of the graph's edges that rule keeps with the vertex.
  storage::BigVector<std::uint32_t> owned_edges(const storage::FactSet& graph) const;

  /// A hash of a hot-cold cut, which depends on more than the anchor. 0 for the others.
  std::uint64_t cut() const { return cut_; }

  /// A vertex of higher degree is a hub. The figure is PowerLyra's.
  static constexpr std::uint32_t kHubDegree = 100;

 private:
  Seat hashed_seat(storage::KeyView key) const;

  PartitionMethod method_;
  bool directed_;
  std::uint32_t parts_;
  std::uint32_t columns_;
  std::uint32_t hot_parts_;
  std::uint64_t cut_ = 0;
  storage::BigVector<Seat> seats_;
};

/// The last few placements of one database. Thread-safe.
class Placements {
 public:
  explicit Placements(std::shared_ptr<const Heat> heat = {}) : heat_(std::move(heat)) {}

  std::shared_ptr<const Placement> get(const storage::Store& store,
                                       const storage::VersionRecord& anchor,
                                       const PartitionOptions& options);

 private:
  using Name = std::tuple<std::uint64_t, storage::VersionNumber, PartitionMethod, std::uint32_t,
                          std::uint32_t>;

  std::shared_ptr<const Heat> heat_;
  std::mutex mutex_;
  std::deque<std::pair<Name, std::shared_ptr<const Placement>>> kept_;
};

}  // namespace varve::replication
