#include "engines/incremental/phases.h"

#include "engines/algorithms/compute.h"

namespace varve::engines {
namespace {

class FreshPhases final : public BuiltInPhases {
 public:
  FreshPhases(GraphContext& context, Algorithm algorithm)
      : context_(context), algorithm_(std::move(algorithm)) {}

  void first_run() override {
    values_ = result_of(algorithm_, context_, compute(algorithm_, context_));
  }
  std::uint64_t fresh_work() const override { return 0; }
  void find_inconsistent(const GraphChange& /*change*/, Budget& /*budget*/) override {}
  bool check_property(const Budget& /*budget*/) override { return false; }
  bool repair(const GraphChange& /*change*/, Budget& /*budget*/) override { return false; }
  void merge_state(const GraphChange& /*change*/) override {}
  const VersionValues& values() const override { return *values_; }

 private:
  GraphContext& context_;
  Algorithm algorithm_;
  std::unique_ptr<VersionValues> values_;
};

struct PhaseMaker {
  using Made = std::unique_ptr<BuiltInPhases>;
  GraphContext& context;

  Made operator()(const Degree& settings) const { return degree_phases(context, settings); }
  Made operator()(const Bfs& settings) const { return path_phases(context, settings); }
  Made operator()(const Sssp& settings) const { return path_phases(context, settings); }
  Made operator()(const Wcc& /*settings*/) const { return component_phases(context); }
  Made operator()(const Triangles& /*settings*/) const { return link_phases(context, true); }
  Made operator()(const Lcc& /*settings*/) const { return link_phases(context, false); }
  Made operator()(const TunkRank& settings) const { return rank_phases(context, settings); }
  Made operator()(const PageRank& settings) const {
    if (!settings.iterations) return rank_phases(context, settings);
    return std::make_unique<FreshPhases>(context, settings);
  }
  Made operator()(const auto& settings) const {
    return std::make_unique<FreshPhases>(context, settings);
  }
};

}  // namespace

std::unique_ptr<BuiltInPhases> phases_of(const Algorithm& algorithm, GraphContext& context) {
  return std::visit(PhaseMaker{context}, algorithm);
}

}  // namespace varve::engines
