#include "engines/live_run.h"

#include "engines/algorithms/settings.h"
#include "engines/engine_choice.h"
#include "engines/stopwatch.h"
#include "storage/typed_edges.h"

namespace varve::engines {

LiveRun::LiveRun(Algorithm algorithm, RunOptions options)
    : algorithm_(std::move(algorithm)),
      options_(std::move(options)),
      repair_share_(
          options_.engine == Engine::traveler ? 0 : fit_of(algorithm_).repair_share.value_or(0)),
      tracker_(algorithm_) {
  check_options(options_);
  check_settings(algorithm_, options_);
  check_engine(fit_of(algorithm_), options_);
  if (options_.engine == Engine::kairos || options_.collapse > 0) {
    throw Error(
        ErrorKind::invalid_argument,
        "the kairos engine needs many versions at once, and a stream has one at a time",
        repair_share_ > 0 ? "choose traveler, incremental, or auto" : "choose traveler, or auto");
  }
  if (repair_share_ == 0) options_.repair = Repair::never;
}

void LiveRun::advance(const std::shared_ptr<const storage::Store>& store,
                      const storage::VersionRecord& version, const ResultCallback& on_result) {
  Stopwatch clock;
  if (std::exchange(store_, store) != store) {
    phases_.reset();
    phases_ = phases_of(algorithm_, engine_
                                        .emplace(storage::only_types(store, options_.edge_types),
                                                 store->names(), repair_share_, options_)
                                        .context());
  }
  engine_->context().take_names(store->names());
  const Incremental::Outcome outcome = engine_->advance(version, *phases_);
  (stats_.versions++ == 0 ? stats_.open_seconds : stats_.switch_seconds) += outcome.switch_seconds;
  stats_.compute_seconds += clock.lap() - outcome.switch_seconds;
  if (repair_share_ > 0) {
    explanation_.note_choice(Engine::incremental, "a stream is a line", version.version, 1);
    explanation_.note_fresh_run(outcome.fresh_because, version.version);
  } else {
    explanation_.note_choice(
        Engine::traveler,
        options_.engine == Engine::traveler ? "it was asked for" : "this algorithm has no repair",
        version.version, 1);
  }
  tracker_.deliver(version.version, phases_->values(), on_result);
  stats_.output_seconds += clock.lap();
}

RunStats LiveRun::stats() const {
  RunStats stats = stats_;
  explanation_.add_to(stats, options_);
  if (!store_) return stats;
  stats.notes = doubtful_options(options_, *store_->names());
  std::ranges::move(doubtful_settings(algorithm_, *store_->names()),
                    std::back_inserter(stats.notes));
  return stats;
}

}  // namespace varve::engines
