// Rows are pushed through operators in one frame of registers, so nothing is copied on the way.
// Scans and hops hand on whole batches of nodes, and only their number where no more is wanted.
#pragma once

#include <memory>
#include <vector>

#include "query/planner/plan.h"

namespace varve::query {

class Chain;

/// One thread's registers.
struct Frame {
  Frame(const BoundQuery& query, const PlannedQuery& plans, std::span<Graph* const> all_graphs,
        Guard& its_guard);
  Frame(const Frame& other);
  ~Frame();

  Datum& operator[](Register reg) { return registers[reg]; }
  /// For each small piece of work.
  void tick(std::size_t work = 1) {
    ticks += work;
    if (ticks < 4096) return;
    ticks = 0;
    guard.check_time();
  }

  const BoundQuery& bound;
  const PlannedQuery& planned;
  std::span<Graph* const> graphs;
  Guard& guard;
  std::vector<Datum> registers;
  std::vector<std::unique_ptr<Chain>> subqueries;
  std::size_t ticks = 0;
};

/// Rows that differ only in one node.
struct NodeBatch {
  Register reg;
  const Graph* graph;
  const Slot* slots;  ///< May be null where the operator ignores the register.
  std::size_t size;
};

/// The members that take rows return false once no more are wanted.
class Operator {
 public:
  virtual ~Operator() = default;

  virtual bool push(Frame& frame) = 0;
  virtual bool push_batch(Frame& frame, const NodeBatch& batch) {
    for (std::size_t i = 0; i < batch.size; ++i) {
      frame.tick();
      frame[batch.reg] = Node{batch.graph, batch.slots[i]};
      if (!push(frame)) return false;
    }
    return true;
  }
  virtual bool ignores(Register /*reg*/) const { return false; }
  /// Takes every node of a graph at once, if it can without a list of them. Says whether it did.
  virtual bool takes_all_nodes(Frame& /*frame*/, Register /*reg*/) { return false; }

  /// After the last row: passes on what it holds, and is ready for another run.
  virtual void finish(Frame& /*frame*/) {}
  /// Takes over what its twin holds, which saw later rows.
  virtual void absorb(Operator& /*twin*/, Frame& /*frame*/) {}

  Operator* next = nullptr;
};

/// A plan's operators, ready to run any number of times.
class Chain {
 public:
  /// Takes a row, which stands for that many where the rows are only counted.
  using Sink = storage::FunctionRef<bool(std::size_t)>;

  Chain(std::span<const Step> steps, Frame& frame);
  ~Chain();

  void run(Frame& frame, Sink sink, bool only_counts = false);
  /// The same for a whole query's plan, on all threads where that allows it.
  void run_whole(const Plan& plan, Frame& frame, Sink sink);

 private:
  class End;
  void finish(std::size_t from, std::size_t to, Frame& frame);

  std::vector<std::unique_ptr<Operator>> operators_;
  End* end_;
};

/// The nodes that a scan gives for the frame's row.
void list_nodes(const step::Scan& scan, Frame& frame, std::vector<Slot>& slots);
Datum walk_of(const BoundPath& path, Frame& frame);

std::unique_ptr<Operator> make_operator(const step::Scan& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Enter& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Expand& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::MakePath& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Filter& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Optional& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Unwind& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Project& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Aggregate& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Distinct& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Sort& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Slice& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Gather& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Write& step, Frame& frame);
std::unique_ptr<Operator> make_operator(const step::Call& step, Frame& frame);
/// For an Expand with hops.
std::unique_ptr<Operator> make_path_search(const step::Expand& step, Frame& frame);

Datum evaluate(const BoundExpr& expr, Frame& frame);
/// Null does not hold.
bool holds(const BoundExpr& condition, Frame& frame);

}  // namespace varve::query
