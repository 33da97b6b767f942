#include "engines/algorithms/degree/degree.h"
#include "engines/incremental/live_values.h"
#include "engines/incremental/phases.h"

namespace varve::engines {
namespace {

class DegreeRepair final : public BuiltInPhases {
 public:
  DegreeRepair(GraphContext& context, const Degree& settings)
      : context_(context),
        settings_(settings),
        live_(context, [this] { return std::vector{live_.largest()}; }) {}

  void first_run() override { live_.reset(degrees_ = degree(context_.view(), settings_)); }
  std::uint64_t fresh_work() const override { return 0; }
  bool reads_arcs(const GraphChange& /*change*/) const override { return false; }

  void find_inconsistent(const GraphChange& /*change*/, Budget& /*budget*/) override {
    degrees_.resize(context_.view().slots, 0);
  }

  bool repair(const GraphChange& change, Budget& /*budget*/) override {
    for_each_end(change.removed, [&](Slot v) { --degrees_[v]; });
    for_each_end(change.added, [&](Slot v) { ++degrees_[v]; });
    return true;
  }

  void merge_state(const GraphChange& change) override {
    live_.grow();
    const auto publish = [&](Slot v) { live_.set(v, degrees_[v]); };
    for (const auto& vertex : change.vertices) publish(vertex.first);
    for_each_end(change.removed, publish);
    for_each_end(change.added, publish);
  }

  const VersionValues& values() const override { return live_; }

 private:
  template <class Visit>
  void for_each_end(const storage::Facts& edges, const Visit& visit) const {
    const Direction counted = context_.view().directed ? settings_.direction : Direction::both;
    for (const storage::Ends ends : edges.ends) {
      if (counted != Direction::in) visit(storage::source_of(ends));
      if (counted != Direction::out) visit(storage::target_of(ends));
    }
  }

  GraphContext& context_;
  Degree settings_;
  BigVector<std::uint32_t> degrees_;
  LiveValues<std::uint32_t> live_;
};

}  // namespace

std::unique_ptr<BuiltInPhases> degree_phases(GraphContext& context, const Degree& settings) {
  return std::make_unique<DegreeRepair>(context, settings);
}

}  // namespace varve::engines
