#include "engines/run_algorithm.h"

#include "engines/kairos/kairos.h"
#include "engines/range_run.h"

namespace varve::engines {

RunStats run_algorithm(const std::shared_ptr<const storage::Store>& store,
                       const Algorithm& algorithm, std::span<const storage::VersionNumber> versions,
                       const ResultCallback& on_result, const RunOptions& options) {
  RangeRun range(store, versions, options);
  const auto names = store->names();
  const auto deliver = [&](const Version& version, const Result& result, bool shared) {
    range.deliver(shared, [&] { on_result(version, result); });
  };
  std::optional<GraphContext> context;
  const auto alone = [&](const storage::VersionCursor& cursor) {
    if (!context) context.emplace(names);
    context->follow(cursor);
    deliver(context->version(), *result_of(algorithm, *context, compute(algorithm, *context)),
            false);
  };
  const auto together = [&](storage::VersionGroup& group, std::size_t memory_bytes) {
    context.reset();
    GroupRun run(group, names, algorithm, deliver);
    double& loss = range.stats().collapse_loss;
    loss = std::max(loss, share_work(run, algorithm, options.collapse, memory_bytes));
  };
  range.run(group_limits(algorithm), alone, together);
  return range.stats();
}

}  // namespace varve::engines
