// What a Compute-Sync-Merge program is made of. docs/csm.md has the rules, and an example.
#pragma once

#include <array>
#include <cstdint>

#include "varve/gas_program.h"

namespace varve::csm {

using gas::EdgeView;
using gas::Min;
using gas::None;

/// Sums over the whole graph, which each round of sync makes anew.
using Totals = std::array<double, 4>;

struct Context {
  std::uint64_t vertex_count = 0;
  std::uint64_t round = 0;  ///< How many rounds of sync have been merged.
  Totals totals = {};       ///< Those of the last one.
  unsigned phase = 0;
  bool is_bulk_synchronous = false;
  bool all_are_active = false;  ///< What keeps_all_active() said last.
};

/// What a replica does after apply() or merge_apply().
struct Next {
  bool scatter = false;
  bool again = false;    ///< It is active in the next iteration, even without a message.
  bool updated = false;  ///< It takes part in the next round of sync.
};

/// What init() may ask. Degrees are those in the whole graph.
class VertexView : public gas::VertexView {
 public:
  VertexView(const detail::VertexSource& source, detail::Slot slot, std::uint64_t id,
             double out_weight)
      : gas::VertexView(source, slot), id_(id), out_weight_(out_weight) {}

  /// No other vertex has it, in any version of the run. Hubs tend to have the lowest.
  std::uint64_t id() const { return id_; }
  /// The sum of the program's weight() over the edges out, or 0 without that member.
  double out_weight() const { return out_weight_; }

 private:
  std::uint64_t id_;
  double out_weight_;
};

/// Derive from it, and add these const members. They are called from many threads.
///
///     State init(const VertexView&)                      // At the master; mirrors get copies.
///     Next apply(State&, const Input&)
///     Sync sync_switch(State&)                           // Or (const Shown&), to allow deferring.
///     Next merge_apply(State&, const Sync&, const Context&)
///
/// The rest are optional. Shown is what show() returns, and else State.
///
///     Shown show(const State&)                           // What neighbours see.
///     bool starts_active(const State&)                   // Otherwise, all do.
///     EdgeState init_edge(const EdgeView&)
///     Sum gather(const State& own, const EdgeState&, const Shown& neighbor)
///     Sum sum(const Sum&, const Sum&)                    // Otherwise +=.
///     std::optional<Message> scatter(const State& own, const EdgeState&, const Shown& neighbor)
///     Sync sync_sum(const Sync&, const Sync&)            // Otherwise +=.
///     Sync sync_apply(const Sync& local, const Sync& mirrors)    // Otherwise sync_sum().
///     Sync sync_commit(const Sync& local, const Sync& master)    // Otherwise the master's.
///     std::optional<Message> merge_scatter(...)          // As scatter(), which it is otherwise.
///     void update_edge(const State& source, EdgeState&, const State& target)   // Before either.
///     Value value(const State&, const Context&)          // The result. Otherwise the State.
///
///     double weight(const EdgeState&)                    // For VertexView::out_weight().
///     bool gathers(const Context&)                       // Whether this iteration needs gather().
///     void tally(State&, bool is_master, Totals&)        // At each replica, before each round.
///     bool keeps_all_active(const Context&)              // Asked after each merge, until false.
///     double priority(const State&, const Message&)      // Lower goes first, roughly.
///     double length(const EdgeState&)                    // What it adds to a priority: else 1.
///
/// A version may start from the last one's states, if resumes() agrees. A changed edge counts as
/// growth where it covers() the old one.
///
///     bool resumes(bool only_grew)
///     bool covers(const EdgeState& now, const EdgeState& was)
///     void resume(State& fresh, const State& last, const Context& last_context)
///
/// A replica that was not updated stands in a round as Sync{}. Messages add up with +=.
template <class StateType, class SyncType, class SumType = None, class MessageType = None,
          class EdgeStateType = None>
struct Program {
  using State = StateType;
  using Sync = SyncType;
  using Sum = SumType;
  using Message = MessageType;
  using EdgeState = EdgeStateType;

  struct Input {
    Sum sum;
    Message message;
    bool is_master;
    const Context& context;
  };

  Direction gather_edges = Direction::in;
  Direction scatter_edges = Direction::out;
  /// With more than one, iterations are locally synchronous, and sync comes only between whole
  /// cycles.
  unsigned phases = 1;
  /// It cannot tolerate replicas that differ, so each iteration waits for its round.
  bool needs_bulk_synchrony = false;
  /// In a bulk-synchronous run, an updated vertex without a mirror goes through sync and merge too.
  bool merges_lone_vertices = false;
};

}  // namespace varve::csm
