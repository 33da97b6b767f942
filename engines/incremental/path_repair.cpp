// Shortest paths after Ramalingam and Reps (1996), with no state but the distances. Suspects are
// examined nearest first. One keeps its distance only if a strictly nearer vertex still gives it,
// so a cycle of length zero cannot hold itself up. Those that lost theirs, and the ends of new
// arcs, then start a search that only lowers.
#include <queue>

#include "engines/algorithms/compute.h"
#include "engines/algorithms/settings.h"
#include "engines/incremental/live_values.h"
#include "engines/incremental/phases.h"
#include "storage/util/parallel.h"

namespace varve::engines {
namespace {

template <class Settings>
class PathRepair final : public BuiltInPhases {
 public:
  PathRepair(GraphContext& context, Settings settings)
      : context_(context),
        view_(context.view()),
        settings_(std::move(settings)),
        live_(context, [this] {
          return std::vector<Value>{live_.count(), live_.largest()};
        }) {}

  void first_run() override {
    source_ = context_.find(required_source(settings_.source));
    live_.reset(distances_ = std::get<BigVector<Distance>>(compute(settings_, context_)));
  }

  std::uint64_t fresh_work() const override {
    const std::uint64_t slots = view_.slots;
    const std::uint64_t search =
        kWeighted ? 3 * view_.rough_arcs + 24 * slots : view_.rough_arcs / 8 + 6 * slots;
    return search / storage::thread_count() + slots + 64 * kVisit;
  }

  void find_inconsistent(const GraphChange& change, Budget& budget) override {
    if constexpr (kWeighted) weights_ = context_.weights({settings_.weight});
    distances_.resize(view_.slots, kFar);
    waiting_ = {};
    changed_.clear();
    const auto before = std::exchange(source_, context_.find(required_source(settings_.source)));
    if (before && !source_) waiting_.emplace(0, *before);
    if (before != source_) budget.spend(view_.rough_arcs + view_.slots);
    for_each_arc(change.removed, view_.directed, [&](Slot from, Slot to, storage::Row row) {
      if (distances_[to] != kFar && beyond(distances_[from], row) == distances_[to])
        waiting_.emplace(distances_[to], to);
    });
    budget.spend(waiting_.size() * kVisit + change.added.size());
  }

  bool repair(const GraphChange& change, Budget& budget) override {
    if (!drop_unsupported(budget)) return false;
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows meanwhile.
    for (std::size_t i = 0, lost = changed_.size(); i < lost; ++i) {
      const Slot v = changed_[i];
      Distance best = kFar;
      any_arc(view_.in, v, [&](Slot u, storage::Row row) {
        return best = std::min(best, beyond(distances_[u], row)), false;
      });
      lower(v, best);
    }
    if (source_) lower(*source_, 0);
    for_each_arc(change.added, view_.directed, [&](Slot from, Slot to, storage::Row row) {
      lower(to, beyond(distances_[from], row));
    });
    while (!waiting_.empty()) {
      const Reached next = pop();
      if (distances_[next.second] != next.first) continue;
      if (!budget.spend(kVisit + view_.out.degree(next.second))) return false;
      changed_.push_back(next.second);
      any_arc(view_.out, next.second,
              [&](Slot u, storage::Row row) { return lower(u, beyond(next.first, row)), false; });
    }
    return true;
  }

  void merge_state(const GraphChange& change) override {
    live_.grow();
    for (const auto& vertex : change.vertices) changed_.push_back(vertex.first);
    for (const Slot v : changed_) live_.set(v, distances_[v]);
  }

  const VersionValues& values() const override { return live_; }

 private:
  static constexpr bool kWeighted = std::same_as<Settings, Sssp>;
  using Distance = std::conditional_t<kWeighted, double, std::uint32_t>;
  using Reached = std::pair<Distance, Slot>;
  static constexpr Distance kFar = LiveValues<Distance>::kAbsent;
  /// A turn in the queue, and the finding of a vertex's arcs.
  static constexpr std::uint64_t kVisit = 32;

  Distance beyond(Distance distance, storage::Row row) const {
    if constexpr (kWeighted) return distance + weights_[row];
    return distance + (distance != kFar);
  }

  template <class Test>
  static bool any_arc(const ArcView& arcs, Slot v, const Test& test) {
    return arcs.shared.any_run(v, [&](detail::Arcs run) {
      for (std::uint32_t i = 0; i < run.size; ++i) {
        if (test(run.targets[i], kWeighted ? run.row(i) : 0)) return true;
      }
      return false;
    });
  }

  Reached pop() {
    const Reached next = waiting_.top();
    while (!waiting_.empty() && waiting_.top() == next) waiting_.pop();
    return next;
  }

  void lower(Slot v, Distance distance) {
    if (distance < distances_[v]) waiting_.emplace(distances_[v] = distance, v);
  }

  bool drop_unsupported(Budget& budget) {
    while (!waiting_.empty()) {
      const Reached suspect = pop();
      const Distance distance = suspect.first;
      const Slot v = suspect.second;
      if (distances_[v] != distance || v == source_) continue;
      std::uint64_t work = kVisit;
      const bool supported = any_arc(view_.in, v, [&](Slot u, storage::Row row) {
        return ++work, distances_[u] < distance && beyond(distances_[u], row) <= distance;
      });
      if (!budget.spend(supported ? work : 2 * work + view_.out.degree(v))) return false;
      if (supported) continue;
      distances_[v] = kFar;
      changed_.push_back(v);
      any_arc(view_.out, v, [&](Slot u, storage::Row row) {
        if (distances_[u] != kFar && beyond(distance, row) == distances_[u])
          waiting_.emplace(distances_[u], u);
        return false;
      });
    }
    return true;
  }

  GraphContext& context_;
  const GraphView& view_;
  Settings settings_;
  std::optional<Slot> source_;
  std::span<const double> weights_;
  BigVector<Distance> distances_;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> waiting_;
  std::vector<Slot> changed_;
  LiveValues<Distance> live_;
};

}  // namespace

std::unique_ptr<BuiltInPhases> path_phases(GraphContext& context, const Bfs& settings) {
  return std::make_unique<PathRepair<Bfs>>(context, settings);
}

std::unique_ptr<BuiltInPhases> path_phases(GraphContext& context, const Sssp& settings) {
  return std::make_unique<PathRepair<Sssp>>(context, settings);
}

}  // namespace varve::engines
