// Repairing the last version's answer, in the five phases of Sengupta et al., "GraphIn: An Online
// High Performance Incremental Graph Processing Framework" (Euro-Par 2016).
#pragma once

#include <cstdint>
#include <memory>

#include "engines/algorithms/graph_context.h"
#include "engines/algorithms/version_values.h"
#include "varve/algorithms.h"

namespace varve::engines {

using storage::GraphChange;

/// Work, in units of about one arc read at random by one thread.
class Budget {
 public:
  explicit Budget(std::uint64_t units) : left_(units) {}

  /// False once more was spent than there was.
  bool spend(std::uint64_t units) {
    overdrawn_ |= units > left_;
    left_ -= std::min(units, left_);
    return !overdrawn_;
  }
  bool holds() const { return !overdrawn_; }

 private:
  std::uint64_t left_;
  bool overdrawn_ = false;
};

/// One algorithm on one context. The engine may drop a repair after any phase, and run afresh.
class Phases {
 public:
  virtual ~Phases() = default;

  /// I. Runs from nothing, and keeps what repairs need.
  virtual void first_run() = 0;
  /// What that would cost now.
  virtual std::uint64_t fresh_work() const = 0;

  /// If not, the context's arcs may be those of an earlier version.
  virtual bool reads_arcs(const GraphChange& /*change*/) const { return true; }
  /// II. Lists what the change may have made wrong, and charges the work that is sure to follow.
  virtual void find_inconsistent(const GraphChange& change, Budget& budget) = 0;
  /// III. Whether to repair.
  virtual bool check_property(const Budget& budget) { return budget.holds(); }
  /// IV. Spreads from the list. Gives up, with false, where the budget runs out.
  virtual bool repair(const GraphChange& change, Budget& budget) = 0;
  /// V. Makes the repaired values those of the result.
  virtual void merge_state(const GraphChange& change) = 0;
};

class BuiltInPhases : public Phases {
 public:
  virtual const VersionValues& values() const = 0;
};

std::unique_ptr<BuiltInPhases> degree_phases(GraphContext& context, const Degree& settings);
std::unique_ptr<BuiltInPhases> path_phases(GraphContext& context, const Bfs& settings);
std::unique_ptr<BuiltInPhases> path_phases(GraphContext& context, const Sssp& settings);
std::unique_ptr<BuiltInPhases> component_phases(GraphContext& context);
/// Triangles, or else the clustering coefficient.
std::unique_ptr<BuiltInPhases> link_phases(GraphContext& context, bool triangles);
/// Requires PageRank with a tolerance, or TunkRank.
std::unique_ptr<BuiltInPhases> rank_phases(GraphContext& context, const Algorithm& algorithm);

/// For an algorithm that has no repair, they only ever run afresh.
std::unique_ptr<BuiltInPhases> phases_of(const Algorithm& algorithm, GraphContext& context);

/// Calls `visit(from, to, row)` for each way that the edges lead.
template <class Visit>
void for_each_arc(const storage::Facts& edges, bool directed, const Visit& visit) {
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Slot source = storage::source_of(edges.ends[i]);
    const Slot target = storage::target_of(edges.ends[i]);
    visit(source, target, edges.row(i));
    if (!directed && source != target) visit(target, source, edges.row(i));
  }
}

}  // namespace varve::engines
