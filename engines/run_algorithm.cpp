#include "engines/run_algorithm.h"

#include "engines/algorithms/change_tracker.h"
#include "engines/algorithms/compute.h"
#include "engines/incremental/program_phases.h"
#include "engines/kairos/kairos.h"
#include "engines/range_run.h"

namespace varve::engines {

RunStats run_algorithm(const std::shared_ptr<const storage::Store>& store,
                       const Algorithm& algorithm, std::span<const storage::VersionNumber> versions,
                       const ResultCallback& on_result, const RunOptions& options) {
  RangeRun range(store, versions, options);
  ChangeTracker tracker(algorithm);
  const auto deliver = [&](const Version& version, const VersionValues& values, bool shared) {
    range.deliver(shared, [&] { tracker.deliver(version, values, on_result); });
  };
  EngineWork work;
  work.alone = [&](GraphContext& context) {
    deliver(context.version(), *result_of(algorithm, context, compute(algorithm, context)), false);
  };
  work.together = [&](storage::VersionGroup& group, std::size_t memory_bytes) {
    GroupRun run(group, store->names(), algorithm, deliver);
    double& loss = range.stats().collapse_loss;
    loss = std::max(loss, share_work(run, algorithm, options.collapse, memory_bytes));
  };
  work.make_phases = [&](GraphContext& context) { return phases_of(algorithm, context); };
  work.deliver_repaired = [&](const Version& version, const Phases& phases) {
    deliver(version, static_cast<const BuiltInPhases&>(phases).values(), false);
  };
  range.run(fit_of(algorithm), work);
  return range.stats();
}

RunStats run_incremental_program(const std::shared_ptr<const storage::Store>& store,
                                 std::span<const storage::VersionNumber> versions,
                                 const RunOptions& options, detail::IgasGuest& guest) {
  RangeRun range(store, versions, options);
  EngineWork work;
  work.make_phases = [&](GraphContext& context) {
    return program_phases(context, guest, [&] { range.report_progress(); });
  };
  work.deliver_repaired = [&](const Version& version, const Phases& /*phases*/) {
    range.deliver(false, [&] { guest.deliver(version); });
  };
  work.alone = [&](GraphContext& context) {
    const auto phases = work.make_phases(context);
    phases->first_run();
    work.deliver_repaired(context.version(), *phases);
  };
  range.run({"an incremental program", {}, 1, 1}, work);
  return range.stats();
}

}  // namespace varve::engines
