#pragma once

#include <optional>

#include "engines/algorithms/change_tracker.h"
#include "engines/csm/rank.h"

namespace varve::engines {

/// Puts the ranks' values together, and calls back with each version's result.
class Collector final : public RankOutput {
 public:
  Collector(const std::optional<Algorithm>& algorithm, const ResultCallback& on_result);

  /// After a restart it is called again, and drops the values of the version that was under way.
  void start(const std::vector<Version>& versions, std::uint32_t parts) override;
  void add_values(std::string_view values) override;
  void finish_version(const VersionReport& report) override;

  ClusterStats stats() const;
  std::uint64_t versions_done() const { return stats_.versions; }

 private:
  std::optional<Algorithm> algorithm_;
  const ResultCallback& on_result_;
  ChangeTracker tracker_;
  std::vector<Version> versions_;
  std::string values_;
  ClusterStats stats_;
  std::uint32_t parts_ = 0;
  std::uint64_t warm_versions_ = 0;
};

}  // namespace varve::engines
