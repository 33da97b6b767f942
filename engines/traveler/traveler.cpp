#include "engines/traveler/traveler.h"

#include "engines/algorithms/compute.h"
#include "engines/stopwatch.h"
#include "storage/util/report_progress.h"

namespace varve::engines {

Traveler::Traveler(const std::shared_ptr<const storage::Store>& store, Algorithm algorithm,
                   const RunOptions& options)
    : algorithm_(std::move(algorithm)),
      cursor_(store, {.cache_bytes = options.cache_bytes}),
      context_(cursor_, store->names()) {}

void Traveler::run(storage::VersionNumber version, const ResultCallback& on_result) {
  Stopwatch clock;
  cursor_.switch_to(version);
  (stats_.versions == 0 ? stats_.open_seconds : stats_.switch_seconds) += clock.lap();
  const auto result = compute(algorithm_, context_);
  stats_.compute_seconds += clock.lap();
  on_result(context_.version(), *result);
  stats_.output_seconds += clock.lap();
  ++stats_.versions;
}

RunStats run_traveler(const std::shared_ptr<const storage::Store>& store,
                      const Algorithm& algorithm, std::span<const storage::VersionNumber> versions,
                      const ResultCallback& on_result, const RunOptions& options) {
  Traveler traveler(store, algorithm, options);
  for (const storage::VersionNumber number : versions) {
    storage::report_progress(options.progress,
                             {"Running", traveler.stats().versions, versions.size()});
    traveler.run(number, on_result);
  }
  return traveler.stats();
}

}  // namespace varve::engines
