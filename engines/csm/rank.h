#pragma once

#include <optional>

#include "engines/csm/job.h"
#include "engines/csm/transport.h"
#include "varve/detail/csm_host.h"

namespace varve::engines {

/// How one version went, over all ranks.
struct VersionReport {
  double load_seconds = 0;
  double compute_seconds = 0;
  std::uint64_t rounds = 0;
  std::uint64_t bytes = 0;
  std::uint64_t peak_bytes = 0;
  std::uint64_t resumed_round = 0;  ///< That of the checkpoint it went on from, or 0.
  bool was_warm = false;
};

/// What rank 0 hands on, in this order.
class RankOutput {
 public:
  virtual ~RankOutput() = default;
  virtual void start(const std::vector<Version>& versions, std::uint32_t parts) = 0;
  /// Some keys, each followed by its value.
  virtual void add_values(std::string_view values) = 0;
  virtual void finish_version(const VersionReport& report) = 0;
  /// For a job that takes orders: waits for the next.
  virtual std::string next_order() { return {}; }
};

/// Rank 0's job, at every rank.
Job share_job(Transport& transport, const Job& job);

/// Runs one rank to the end of the job. Where it throws, the others must be ended.
void run_rank(Transport& transport, const Job& job, detail::CsmRunner& runner, RankOutput& output);

}  // namespace varve::engines
