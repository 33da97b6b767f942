// Carrying changes from one version to another. docs/history.md has the rules.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "varve/value.h"
#include "varve/version.h"
#include "varve/write_options.h"

namespace varve {

/// Where two sides disagree. "Ours" is the branch that is written to.
struct Conflict {
  enum class Kind {
    property,  ///< Both set it, to different values.
    removed,   ///< One removed the vertex or edge, and the other changed it.
    dangling,  ///< One added the edge, and the other removed one of its ends.
  };
  enum class Take { undecided, ours, theirs, value };

  Kind kind = Kind::property;
  Key source;                      ///< A vertex's key, or an edge's source.
  std::optional<Key> target = {};  ///< Absent for a vertex.
  std::string type = {};
  std::string key = {};
  std::string property = {};
  /// The property's three values. For the other kinds, words for what each side did.
  Value base = {};
  Value ours = {};
  Value theirs = {};

  /// To fill in. Take::value gives a property `value`, or removes it where that is absent.
  Take take = Take::undecided;
  Value value = {};
};

/// Reads a list that the command line printed, as CSV or JSON Lines, and someone then filled in. It
/// keeps all but `base`; from CSV, `ours` and `theirs` are text.
std::vector<Conflict> read_conflicts(const std::filesystem::path& file);

struct MergeOptions {
  WriteOptions write = {};
  /// Conflicts of an earlier attempt, with their decisions. One that does not arise is an error,
  /// and so is one that takes a side whose value it gives otherwise.
  std::vector<Conflict> resolutions = {};
  /// `ours` or `theirs` decides the conflicts that are left.
  Conflict::Take otherwise = Conflict::Take::undecided;
  /// Whether merge() just moves a branch that has no versions of its own.
  bool fast_forward = true;
};

struct [[nodiscard]] MergeResult {
  enum class Outcome {
    committed,
    fast_forwarded,
    up_to_date,  ///< There was nothing to do.
    conflicted,  ///< Nothing was changed.
  };

  Outcome outcome = Outcome::up_to_date;
  Version head;  ///< The branch's, afterwards.
  /// All of them, with the decisions made: vertices, then edges, in key order.
  std::vector<Conflict> conflicts = {};
};

}  // namespace varve
