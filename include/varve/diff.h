#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "varve/elements.h"
#include "varve/snapshot.h"

namespace varve {

namespace detail {
struct DiffState;
}

/// One row of a diff: an element that came or went, or one of its properties or labels.
struct Change {
  enum class Action { add, remove, change };

  /// What happened to the element as a whole.
  Action action = Action::add;
  Key source;                      ///< A vertex's key, or an edge's source.
  std::optional<Key> target = {};  ///< Absent for a vertex.
  std::string type = {};
  std::string key = {};
  std::string property = {};  ///< Empty in the element's own row, and ":label" for a label.
  Value old_value = {};
  Value new_value = {};
};

struct DiffStat {
  struct Counts {
    std::uint64_t added = 0;
    std::uint64_t removed = 0;
    std::uint64_t changed = 0;
  };
  Counts vertices;
  Counts edges;
};

/// The rows that lead from one graph to another: vertices, then edges, each in key order. They
/// are made as they are read. It may outlive its snapshots, and any number of threads may each
/// iterate over it.
class Diff {
 public:
  class Iterator {
   public:
    using value_type = Change;
    using difference_type = std::ptrdiff_t;

    const Change& operator*() const { return rows_[row_]; }
    const Change* operator->() const { return &rows_[row_]; }
    Iterator& operator++();
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t /*end*/) const { return rows_.empty(); }

   private:
    friend class Diff;
    std::shared_ptr<const detail::DiffState> state_;
    std::size_t next_element_ = 0;
    std::vector<Change> rows_;
    std::size_t row_ = 0;
  };

  Iterator begin() const;
  static std::default_sentinel_t end() { return {}; }
  DiffStat stat() const;

 private:
  friend struct detail::DiffState;
  Diff() = default;

  std::shared_ptr<const detail::DiffState> state_;
};

/// Compares meaning, not storage: what was added and removed again does not show. It costs the
/// size of the change; for snapshots that no one database holds both of, that of the two graphs.
Diff diff(const Snapshot& from, const Snapshot& to);

/// What a version changed: its diff from its first parent, or from the empty graph. Throws
/// ErrorKind::not_found where that parent was dropped.
Diff diff(const Snapshot& version);

}  // namespace varve
