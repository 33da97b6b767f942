#include "engines/range_run.h"

#include "storage/typed_edges.h"
#include "storage/util/heartbeat.h"
#include "storage/util/report_progress.h"

namespace varve::engines {

RangeRun::RangeRun(const std::shared_ptr<const storage::Store>& store,
                   std::span<const storage::VersionNumber> versions, const RunOptions& options)
    : source_(storage::only_types(store, options.edge_types)),
      names_(store->names()),
      versions_(versions),
      options_(options) {}

void RangeRun::run(const EngineFit& fit, const EngineWork& work) {
  check_engine(fit, options_);
  const auto beat = [&] { report_progress(); };
  const storage::Heartbeat heartbeat(beat);
  while (stats_.versions < versions_.size()) {
    report_progress();
    const RunSoFar so_far =
        incremental_ ? RunSoFar{&repaired_, incremental_->failures()} : RunSoFar();
    EngineChoice choice =
        choose_engine(*source_, versions_.subspan(stats_.versions), fit, options_, so_far);
    storage::VersionRecord& first = choice.versions.front();
    explanation_.note_choice(choice.engine, choice.because, first.version, choice.versions.size());
    if (choice.engine != Engine::traveler) traveler_.reset();
    if (choice.engine != Engine::incremental) {
      phases_.reset();
      incremental_.reset();
    }
    if (choice.engine == Engine::traveler) {
      travel(first, work);
    } else if (choice.engine == Engine::incremental) {
      repair(std::move(first), fit, work);
    } else {
      const std::size_t memory =
          GroupLimits{.memory_bytes = options_.memory_bytes}.memory_for(first);
      storage::VersionGroup group(*source_, std::move(choice.versions));
      note_loading(clock_.lap());
      work.together(group, memory);
    }
  }
  explanation_.add_to(stats_, options_);
}

void RangeRun::travel(const storage::VersionRecord& version, const EngineWork& work) {
  if (!traveler_) traveler_.emplace(source_, names_, options_.memory_bytes);
  GraphContext& context = traveler_->switch_to(version.number);
  note_loading(clock_.lap());
  work.alone(context);
}

void RangeRun::repair(storage::VersionRecord version, const EngineFit& fit,
                      const EngineWork& work) {
  if (!incremental_)
    phases_ = work.make_phases(
        incremental_.emplace(source_, names_, *fit.repair_share, options_).context());
  repaired_ = std::move(version);
  note_loading(clock_.lap());
  const Incremental::Outcome outcome = incremental_->advance(repaired_, *phases_);
  note_loading(outcome.switch_seconds);
  stats_.compute_seconds -= outcome.switch_seconds;
  explanation_.note_fresh_run(outcome.fresh_because, repaired_.version);
  work.deliver_repaired(repaired_.version, *phases_);
}

void RangeRun::note_loading(double seconds) {
  (stats_.versions == 0 ? stats_.open_seconds : stats_.switch_seconds) += seconds;
}

void RangeRun::deliver(bool shared, storage::FunctionRef<void()> call_back) {
  stats_.compute_seconds += clock_.lap();
  const auto rest = [] {};
  const storage::Heartbeat not_inside_the_callback(rest);
  call_back();
  stats_.output_seconds += clock_.lap();
  ++stats_.versions;
  stats_.shared_versions += shared;
  if (stats_.versions < versions_.size()) report_progress();
}

void RangeRun::report_progress() const {
  storage::report_progress(options_.progress, {"Running", stats_.versions, versions_.size()});
}

}  // namespace varve::engines
