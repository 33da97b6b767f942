#include "query/operators/operator.h"
#include "storage/util/parallel.h"

namespace varve::query {

Frame::Frame(const BoundQuery& query, const PlannedQuery& plans, std::span<Graph* const> all_graphs,
             Guard& its_guard)
    : bound(query),
      planned(plans),
      graphs(all_graphs),
      guard(its_guard),
      registers(query.is_read.size()),
      subqueries(plans.subqueries.size()) {}
Frame::Frame(const Frame& other) : Frame(other.bound, other.planned, other.graphs, other.guard) {}
Frame::~Frame() = default;

class Chain::End final : public Operator {
 public:
  const Sink* sink = nullptr;
  bool only_counts = false;

  bool push(Frame& /*frame*/) override { return (*sink)(1); }
  bool push_batch(Frame& frame, const NodeBatch& batch) override {
    return only_counts ? batch.size == 0 || (*sink)(batch.size)
                       : Operator::push_batch(frame, batch);
  }
  bool ignores(Register /*reg*/) const override { return only_counts; }
};

Chain::Chain(std::span<const Step> steps, Frame& frame) {
  for (const Step& each : steps)
    operators_.push_back(
        std::visit([&](const auto& step) { return make_operator(step, frame); }, each));
  end_ = static_cast<End*>(operators_.emplace_back(std::make_unique<End>()).get());
  for (std::size_t i = 0; i < steps.size(); ++i) operators_[i]->next = operators_[i + 1].get();
}

Chain::~Chain() = default;

void Chain::finish(std::size_t from, std::size_t to, Frame& frame) {
  for (std::size_t i = from; i < to; ++i) operators_[i]->finish(frame);
}

void Chain::run(Frame& frame, Sink sink, bool only_counts) {
  end_->sink = &sink;
  end_->only_counts = only_counts;
  operators_.front()->push(frame);
  finish(0, operators_.size(), frame);
}

void Chain::run_whole(const Plan& plan, Frame& frame, Sink sink) {
  constexpr std::size_t kFewNodes = 2048;
  constexpr std::size_t kParts = 24;
  if (!plan.joins_at) return run(frame, sink);
  end_->sink = &sink;
  const auto& scan = std::get<step::Scan>(plan.steps.front());
  if (scan.by == step::Scan::By::nothing && operators_[1]->takes_all_nodes(frame, scan.node->reg))
    return finish(0, operators_.size(), frame);
  std::vector<Slot> slots;
  list_nodes(scan, frame, slots);
  const auto batch = [&](std::size_t from, std::size_t to) {
    return NodeBatch{scan.node->reg, frame.graphs[scan.node->graph], slots.data() + from,
                     to - from};
  };
  if (slots.size() < kFewNodes) {
    operators_[1]->push_batch(frame, batch(0, slots.size()));
    return finish(0, operators_.size(), frame);
  }
  // The parts do not depend on the threads, so neither do orders and sums. Hubs come first, so the
  // first parts are short.
  const auto start = [&](std::size_t part) {
    return slots.size() * part * part * part / (kParts * kParts * kParts);
  };
  std::vector<std::unique_ptr<Chain>> parts(kParts);
  storage::parallel_tasks(kParts, [&](std::size_t i) {
    Frame own(frame);
    parts[i] = std::make_unique<Chain>(std::span(plan.steps).first(*plan.joins_at + 1), own);
    parts[i]->operators_[1]->push_batch(own, batch(start(i), start(i + 1)));
    parts[i]->finish(0, *plan.joins_at, own);
  });
  for (auto& part : parts)
    operators_[*plan.joins_at]->absorb(*std::exchange(part, nullptr)->operators_[*plan.joins_at],
                                       frame);
  finish(*plan.joins_at, operators_.size(), frame);
}

}  // namespace varve::query
