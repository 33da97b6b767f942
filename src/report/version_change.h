#pragma once

#include "storage/graph/element_changes.h"
#include "storage/store.h"
#include "varve/query.h"

namespace varve::reporting {

/// What happened to an element. The page knows these numbers.
enum class Fate { kept, added, removed, changed };

inline Fate fate_of(const storage::ElementChange& element) {
  if (element.before == storage::kNoRow) return Fate::added;
  return element.after == storage::kNoRow ? Fate::removed : Fate::changed;
}

/// How a version differs from an earlier one.
class VersionChange {
 public:
  VersionChange(const storage::Store& store, const storage::VersionRecord& before,
                const storage::VersionRecord& version);

  const storage::VersionRecord& version() const { return version_; }
  storage::VersionNumber before() const { return before_; }
  const std::vector<storage::ElementChange>& edges() const { return edges_; }

  /// Vertices added, removed and changed; then the same of edges.
  Value::List counts() const;
  /// Its largest changes, and up to `most_edges` around the vertex with the most.
  Cell::Map details(std::size_t most_edges) const;

 private:
  struct Busy {
    storage::KeyId vertex;
    std::array<std::uint64_t, 4> edges = {};  ///< By fate.
  };

  std::vector<Busy> busiest() const;
  Cell::List changed_values() const;
  void draw(storage::KeyId centre, std::size_t most_edges, Cell::Map& details) const;

  const storage::Store& store_;
  std::shared_ptr<const storage::Names> names_;
  storage::VersionNumber before_;
  storage::VersionRecord version_;
  storage::Changes changes_;
  std::vector<storage::ElementChange> vertices_;
  std::vector<storage::ElementChange> edges_;
};

}  // namespace varve::reporting
