#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "storage/dictionary/dictionary.h"
#include "storage/hybrid/version_cursor.h"

namespace varve::engines {

using storage::BigVector;
using storage::HybridGraph;
using storage::KeyView;
using storage::Slot;

/// The version that an algorithm runs on, with what is derived from it on first use. That stays
/// cached from one version to the next, for as long as the slots do.
class GraphContext {
 public:
  /// The cursor must outlive it, and the names must cover each version that it visits.
  GraphContext(const storage::VersionCursor& cursor, std::shared_ptr<const storage::Names> names);

  const HybridGraph& graph() const { return cursor_.graph(); }
  const Version& version() const { return cursor_.version().version; }
  /// An undirected edge is two arcs.
  std::uint64_t arc_count() const { return version().edge_count * (graph().directed() ? 1 : 2); }

  /// Nothing where the version lacks the vertex.
  std::optional<Slot> find(const Key& key) const;
  KeyView key(Slot slot) const { return names_->keys[graph().id_of(slot)]; }
  std::span<const KeyView> keys();
  /// All slots, those of absent vertices too.
  std::span<const Slot> slots_by_key();

  /// An edge property by row, with 1 where it is absent. Throws where an edge of this version has
  /// a value that is negative or no number.
  std::span<const double> weights(const std::string& property);

 private:
  void drop_stale();
  void check_weights() const;

  const storage::VersionCursor& cursor_;
  std::shared_ptr<const storage::Names> names_;
  std::uint64_t epoch_ = 0;
  BigVector<KeyView> keys_;
  BigVector<Slot> slots_by_key_;
  std::string weight_property_;
  BigVector<double> weights_;  ///< NaN for a value that is no weight.
  bool has_bad_weight_ = false;
};

}  // namespace varve::engines
