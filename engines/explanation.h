#pragma once

#include <string>
#include <vector>

#include "varve/run.h"

namespace varve::engines {

/// Counts the versions that each engine ran for each reason.
class Explanation {
 public:
  /// The reasons must outlive it.
  void note_choice(Engine engine, const char* because, const Version& first,
                   std::uint64_t versions);
  /// Null for a version that was repaired.
  void note_fresh_run(const char* because, const Version& version);

  /// Fills in the engine, the explanation and the count of repairs.
  void add_to(RunStats& stats, const RunOptions& options) const;

 private:
  struct Entry {
    Engine engine;
    std::string_view because;
    VersionId first;
    std::uint64_t versions;
  };

  static void count(std::vector<Entry>& entries, const Entry& more);

  std::vector<Entry> choices_;
  std::vector<Entry> fresh_runs_;
  std::uint64_t repaired_ = 0;
};

}  // namespace varve::engines
