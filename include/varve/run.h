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
  /// The largest values first, with ties in key order. Absent values are left out.
  virtual std::vector<std::pair<Key, Value>> top(std::size_t count) const = 0;
  /// One value for each of summary_columns().
  virtual std::vector<Value> summary() const = 0;
};

using ResultCallback = std::function<void(const Version&, const Result&)>;

enum class Engine {
  automatic,
  traveler,  ///< Switches one graph from version to version, and runs the kernel on each.
};

struct RunOptions {
  Engine engine = Engine::automatic;
  /// The budget for cached deltas. 0 means about the graph's size, from 256 MiB to 4 GiB.
  std::size_t cache_bytes = 0;
  ProgressCallback progress = {};
};

struct RunStats {
  std::string engine;
  std::uint64_t versions = 0;
  std::vector<std::string> notes =
      {};                     ///< Settings that look like slips, such as an unknown source.
  double open_seconds = 0;    ///< Finding the versions, and loading the first.
  double switch_seconds = 0;  ///< Moving on to each of the others.
  double compute_seconds = 0;
  double output_seconds = 0;  ///< Inside the callback.
};

}  // namespace varve
