#include "engines/incremental/incremental.h"

#include "engines/stopwatch.h"

namespace varve::engines {
namespace {

/// A change this small is worth repairing in any graph.
constexpr double kAlwaysSmall = 64;
constexpr const char* kNewRoot = "the graph moved to a new root";

}  // namespace

Incremental::Incremental(std::shared_ptr<const storage::VersionSource> store,
                         std::shared_ptr<const storage::Names> names, double largest_share,
                         const RunOptions& options)
    : cursor_(std::move(store), options.memory_bytes),
      context_(std::move(names)),
      largest_share_(largest_share),
      repair_(options.repair) {}

void Incremental::follow(bool same_slots) {
  context_.point_at(cursor_.graph(), cursor_.version().version, {cursor_.graph().out()},
                    {cursor_.graph().in()});
  if (!same_slots) context_.forget_slots();
}

bool Incremental::catch_up(Outcome& outcome) {
  Stopwatch clock;
  const bool same_slots = cursor_.catch_up();
  follow(same_slots);
  outcome.switch_seconds += clock.lap();
  return same_slots;
}

Incremental::Outcome Incremental::advance(const storage::VersionRecord& version, Phases& phases) {
  Stopwatch clock;
  const bool first = cursor_.version().number == 0;
  const bool same_slots = cursor_.switch_to(version);
  follow(same_slots);
  Outcome outcome{first ? "there was no answer to repair yet" : kNewRoot, clock.lap()};
  if (same_slots) outcome.fresh_because = try_repair(phases, outcome);
  if (outcome.fresh_because != nullptr) {
    catch_up(outcome);
    phases.first_run();
  }
  return outcome;
}

const char* Incremental::try_repair(Phases& phases, Outcome& outcome) {
  const GraphChange& change = cursor_.change();
  const bool forced = repair_ == Repair::always;
  if (repair_ == Repair::never) return "repairs were turned off";
  if (!forced &&
      static_cast<double>(change.removed.size() + change.added.size()) >
          largest_share_ * static_cast<double>(cursor_.version().size()) + kAlwaysSmall) {
    return "the change was too large";
  }
  if (!back_off_.take_turn()) return "the last repairs had not paid";
  if (phases.reads_arcs(change) && !catch_up(outcome)) return kNewRoot;

  Budget budget(forced ? UINT64_MAX : phases.fresh_work());
  phases.find_inconsistent(change, budget);
  if (!phases.check_property(budget) && !forced) return "the check found that cheaper";
  const bool repaired = phases.repair(change, budget);
  back_off_.note(repaired || forced);
  if (!repaired) return "the repair had spread too far";
  phases.merge_state(change);
  return nullptr;
}

}  // namespace varve::engines
