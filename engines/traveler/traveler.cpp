#include "engines/traveler/traveler.h"

#include "engines/algorithms/compute.h"
#include "engines/stopwatch.h"
#include "storage/util/report_progress.h"

namespace varve::engines {

RunStats run_traveler(const std::shared_ptr<const storage::Store>& store,
                      const Algorithm& algorithm, std::span<const storage::VersionNumber> versions,
                      const ResultCallback& on_result, const RunOptions& options) {
  RunStats stats{.engine = "traveler"};
  Stopwatch clock;
  storage::VersionCursor cursor(store, {.cache_bytes = options.cache_bytes});
  GraphContext context(cursor, store->names());
  for (const storage::VersionNumber number : versions) {
    storage::report_progress(options.progress, {"Running", stats.versions, versions.size()});
    cursor.switch_to(number);
    (stats.versions == 0 ? stats.open_seconds : stats.switch_seconds) += clock.lap();
    const auto result = compute(algorithm, context);
    stats.compute_seconds += clock.lap();
    on_result(context.version(), *result);
    stats.output_seconds += clock.lap();
    ++stats.versions;
  }
  return stats;
}

}  // namespace varve::engines
