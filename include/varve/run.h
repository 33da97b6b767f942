#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "varve/progress.h"
#include "varve/value.h"
#include "varve/version.h"

namespace varve {

/// An algorithm's answer for one version: a value for each of its vertices. It is valid during the
/// callback that receives it, on that thread.
class Result {
 public:
  virtual ~Result() = default;

  /// Nothing where the version lacks the vertex.
  virtual std::optional<Value> find(const Key& key) const = 0;
  /// In key order.
  virtual void for_each(const std::function<void(const Key&, const Value&)>& visit) const = 0;
  /// Those that differ from what the run's calls of this have given so far, in key order: vertices
  /// that came, values that moved (ranks: by over the tolerance), and an absent value for a vertex
  /// that went.
  virtual void for_each_change(
      const std::function<void(const Key&, const Value&)>& visit) const = 0;
  /// The largest values first, with ties in key order. Absent values are left out.
  virtual std::vector<std::pair<Key, Value>> top(std::size_t count) const = 0;
  /// One value for each of summary_columns().
  virtual std::vector<Value> summary() const = 0;
};

using ResultCallback = std::function<void(const Version&, const Result&)>;

enum class Engine {
  automatic,
  traveler,     ///< Switches one graph from version to version, and runs the kernel on each.
  kairos,       ///< Runs groups of similar versions at once, and shares their work.
  incremental,  ///< Repairs the answer for the version before.
};

/// Whether the incremental engine repairs, or runs afresh. The answers are the same.
enum class Repair { automatic, always, never };

struct RunOptions {
  Engine engine = Engine::automatic;
  /// If any, only the edges of these types count. The empty type is that of edges without one.
  std::vector<std::string> edge_types = {};
  /// The budget for what is kept for other versions: cached deltas, and split states. 0 picks one
  /// from the graph's size.
  std::size_t memory_bytes = 0;
  /// Lets kairos take states that differ by this share, or less, as equal.
  double collapse = 0;
  Repair repair = Repair::automatic;
  ProgressCallback progress = {};
};

struct RunStats {
  std::string engine;  ///< The one that was named, or else the one that ran most versions.
  /// Which engines ran, and why, as lines for people to read.
  std::vector<std::string> explanation = {};
  std::uint64_t versions = 0;
  std::uint64_t shared_versions = 0;  ///< Those that kairos did not have to run on their own.
  std::uint64_t repaired_versions = 0;
  /// The largest difference that collapsing ignored. docs/engines.md gives its unit.
  double collapse_loss = 0;
  std::vector<std::string> notes =
      {};                     ///< Settings that look like slips, such as an unknown source.
  double open_seconds = 0;    ///< Finding the versions, and loading the first.
  double switch_seconds = 0;  ///< Moving on to each of the others.
  double compute_seconds = 0;
  double output_seconds = 0;  ///< Inside the callback.
};

}  // namespace varve
