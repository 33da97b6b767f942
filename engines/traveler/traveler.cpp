#include "engines/traveler/traveler.h"

#include "engines/algorithms/compute.h"
#include "engines/stopwatch.h"
#include "storage/typed_edges.h"

namespace varve::engines {

Traveler::Traveler(const std::shared_ptr<const storage::Store>& store, Algorithm algorithm,
                   const RunOptions& options)
    : algorithm_(std::move(algorithm)),
      cursor_(storage::only_types(store, options.edge_types),
              {.cache_bytes = options.memory_bytes}),
      context_(store->names()),
      tracker_(algorithm_) {}

void Traveler::run(storage::VersionNumber version, const ResultCallback& on_result) {
  Stopwatch clock;
  cursor_.switch_to(version);
  context_.follow(cursor_);
  (stats_.versions == 0 ? stats_.open_seconds : stats_.switch_seconds) += clock.lap();
  const auto result = result_of(algorithm_, context_, compute(algorithm_, context_));
  stats_.compute_seconds += clock.lap();
  tracker_.deliver(context_.version(), *result, on_result);
  stats_.output_seconds += clock.lap();
  ++stats_.versions;
}

}  // namespace varve::engines
