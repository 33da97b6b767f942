// One pass of PageRank over several versions, each in a SIMD lane. A vertex's lanes fill a cache
// line at most, so one read of a shared arc serves them all; a varied arc carries a mask of lanes.
#pragma once

#include <array>
#include <span>
#include "varve/detail/arc_view.h"

namespace varve::engines {

inline constexpr std::size_t kMaxLanes = 16;

struct LaneTotals {
  std::array<double, kMaxLanes> change = {};
  std::array<double, kMaxLanes> rank = {};
  std::array<double, kMaxLanes> sink_rank = {};

  void operator+=(const LaneTotals& other) {
    for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
      change[lane] += other.change[lane];
      rank[lane] += other.rank[lane];
      sink_rank[lane] += other.sink_rank[lane];
    }
  }
};

/// T is float, in 4, 8 or 16 lanes; or double, in 4 or 8.
template <class T>
struct LanePass {
  /// What it writes for a vertex.
  enum class Output {
    first_shares,  ///< From `seeds`, or else from `base`.
    next_shares,
    ranks,
    influence,
  };

  /// A vertex in a version nearby. Its rank is 0 where it was absent, or a sink.
  struct Seed {
    T rank;
    T weight;
  };

  Output output = Output::first_shares;
  std::size_t width = 0;
  detail::Adjacency shared_in = {};
  detail::VariedArcs varied_in = {};
  detail::VariedArcs varied_out = {};
  std::uint32_t varied_count = 0;
  const std::uint64_t* lanes_of_set = nullptr;
  const std::uint32_t* presence = nullptr;  ///< A set, by slot.
  const double* weights = nullptr;          ///< By row, or null. Only with doubles.
  const T* shared_out = nullptr;            ///< By slot: the total weight of its shared out-arcs.
  /// By slot: the weight of its shared loops, or -1 if no version has one. If given, a round solves
  /// for what a vertex gives itself, which would else converge by a factor of the damping a round.
  const T* shared_loops = nullptr;
  const Seed* seeds = nullptr;  ///< By slot, or null.
  /// Whether ranks go up and down with total weights, as in an undirected graph.
  bool keeps_shares = false;
  T first_gain = 1;  ///< Without a seed, a vertex that is no sink starts with this many bases.
  /// `width` for each slot: its rank over its total weight, or for a sink its rank.
  const T* shares = nullptr;
  T damping = 0;
  std::array<T, kMaxLanes> base = {};
};

/// Writes `width` values to `out` for each of the slots. Vector code is chosen at run time.
LaneTotals run_pass(const LanePass<float>& pass, std::span<const detail::Slot> slots, float* out);
LaneTotals run_pass(const LanePass<double>& pass, std::span<const detail::Slot> slots, double* out);

}  // namespace varve::engines
