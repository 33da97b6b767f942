// Committing rows as they arrive. docs/stream.md has the rules.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "varve/algorithms.h"
#include "varve/import.h"
#include "varve/run.h"

namespace varve {

/// An algorithm to keep current. The callback gets its result for each version that the stream
/// makes.
struct StreamRun {
  Algorithm algorithm;
  ResultCallback on_result;
  RunOptions options = {};
};

struct StreamOptions {
  /// With one file of edges: delimited text or JSON Lines. `progress` is not called.
  ImportOptions rows;
  /// It commits once this many rows wait, or the first of them has waited this long.
  std::uint64_t batch = 100'000;
  std::chrono::milliseconds interval = std::chrono::seconds(1);
  /// Whether to wait at the end of a plain file for it to grow.
  bool follow = true;
  /// Takes the file from its first row, even if the branch has some of them.
  bool restart = false;
  std::vector<StreamRun> runs = {};

  /// After each commit and its runs, with what that batch alone did.
  std::function<void(const ImportSummary&)> on_batch = {};
  /// Asked many times a second. On true, the stream commits what it has read, and returns.
  std::function<bool()> should_stop = {};
};

struct StreamSummary {
  /// Of all batches. It leaves the notes and the skipped rows to `on_batch`.
  ImportSummary total;
  std::uint64_t skipped_rows = 0;
  std::vector<RunStats> runs;
};

}  // namespace varve
