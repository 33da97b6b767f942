#include "engines/algorithms/pagerank/pagerank.h"

#include "engines/algorithms/pagerank/power_iteration.h"

namespace varve::engines {
namespace {

/// Rounding shares to floats moves the ranks by up to 6e-8 a round.
constexpr double kFloatTolerance = 5e-7;

/// Stopping earlier than this, an extrapolation's overshoot could still show.
constexpr double kExtrapolateTolerance = 1e-5;

/// Runs rounds until one changes the ranks by less than the tolerance.
template <class Share>
class Convergence {
 public:
  Convergence(PowerIteration<Share>& ranks, const NeighborSums& in, const PageRank& settings)
      : ranks_(ranks),
        in_(in),
        damping_(settings.damping),
        tolerance_(std::max(settings.tolerance, 1e-18)) {}

  /// Vertices that rank cannot leave, such as those with only a loop, slow the rounds down to the
  /// damping's own rate. Extrapolating removes that, and is given up where it does not pay.
  void run() {
    bool extrapolates = tolerance_ <= kExtrapolateTolerance;
    double to_beat = 2;
    for (double before = 2; step(); before = change_) {
      to_beat *= damping_;
      if (!extrapolates || before == 2 || change_ < before * damping_ * 0.9) continue;
      extrapolates = change_ < to_beat;
      if (!extrapolates) continue;
      const BigVector<double> earlier = ranks_.ranks();
      if (!step() || !step()) return;
      ranks_.extrapolate(earlier);
      to_beat = change_ * damping_;
      bound_ = 2 / (1 - damping_);
      if (!step()) return;
    }
  }

 private:
  /// Each round shrinks the change by the damping at least. What remains past that bound is noise.
  bool step() {
    change_ = ranks_.round(in_);
    bound_ *= damping_;
    return change_ >= tolerance_ && bound_ >= tolerance_;
  }

  PowerIteration<Share>& ranks_;
  const NeighborSums& in_;
  double damping_;
  double tolerance_;
  double change_ = 0;
  double bound_ = 2;
};

template <class Share>
BigVector<double> iterate(const GraphContext& context, const PageRank& settings) {
  PowerIteration<Share> ranks(context.graph(), context.version().vertex_count, settings.damping);
  const NeighborSums in(context.graph().in(), context.graph().slot_count());
  if (settings.iterations) {
    for (unsigned i = 0; i < *settings.iterations; ++i) ranks.round(in);
  } else {
    Convergence(ranks, in, settings).run();
  }
  return std::move(ranks).take_ranks();
}

}  // namespace

BigVector<double> pagerank(const GraphContext& context, const PageRank& settings) {
  if (context.version().vertex_count == 0) return {};
  const bool precise = settings.iterations || settings.tolerance < kFloatTolerance;
  return precise ? iterate<double>(context, settings) : iterate<float>(context, settings);
}

}  // namespace varve::engines
