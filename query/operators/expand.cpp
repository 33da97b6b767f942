#include "query/operators/stepper.h"

namespace varve::query {
namespace {

class OneHop final : public Operator {
 public:
  OneHop(const step::Expand& step, Frame& frame)
      : step_(step), graph_(*frame.graphs[step.from->graph]), stepper_(step, graph_) {}

  bool push(Frame& frame) override {
    stepper_.start(frame);
    const Slot v = frame[step_.from->reg].as<Node>().slot;
    if (step_.into) return check(frame, v, frame[step_.to->reg].as<Node>().slot);
    if (step_.keeps_rel) {
      return !stepper_.any(frame, v, step_.direction, [&](Slot u, Rel rel) {
        frame[step_.rel->reg] = rel;
        frame[step_.to->reg] = Node{&graph_, u};
        return !next->push(frame);
      });
    }
    if (goes_one_way()) {
      const bool out = stepper_.goes(true, step_.direction);
      const auto is_at_v = [&](Rel rel) {
        return (out ? rel.source : rel.target) == v || (!graph_.directed() && rel.target == v);
      };
      const auto taken = static_cast<std::size_t>(std::ranges::count_if(stepper_.taken(), is_at_v));
      if (next->ignores(step_.to->reg))
        return pass_on(frame, nullptr, graph_.arcs(out).degree(v) - taken);
      if (taken == 0)
        return !graph_.any_run(
            v, out, [&](detail::Arcs run) { return !pass_on(frame, run.targets, run.size); });
      return !graph_.any_run(
          v, out, [&](detail::Arcs run) { return !pass_on_around_taken(frame, v, out, run); });
    }
    chosen_.clear();
    const auto flush = [&] {
      return pass_on(frame, chosen_.data(), chosen_.size()) && (chosen_.clear(), true);
    };
    return !stepper_.any(frame, v, step_.direction, [&](Slot u, Rel) {
      return chosen_.push_back(u), chosen_.size() == kBatch && !flush();
    }) && flush();
  }

  /// Where only the number of hops matters, it is a sum of degrees.
  bool push_batch(Frame& frame, const NodeBatch& batch) override {
    if (!only_counts(batch.reg)) return Operator::push_batch(frame, batch);
    const detail::Adjacency& arcs = graph_.arcs(stepper_.goes(true, step_.direction));
    std::size_t hops = 0;
    for (const Slot v : std::span(batch.slots, batch.size)) hops += arcs.degree(v);
    return pass_on(frame, nullptr, hops);
  }

  bool takes_all_nodes(Frame& frame, Register reg) override {
    if (!only_counts(reg)) return false;
    pass_on(frame, nullptr, graph_.open().graph().arc_count());
    return true;
  }

 private:
  static constexpr std::size_t kBatch = 1024;

  bool only_counts(Register from) const {
    return from == step_.from->reg && !step_.into && !step_.keeps_rel && step_.earlier.empty() &&
           !step_.rel->properties && goes_one_way() && next->ignores(from) &&
           next->ignores(step_.to->reg);
  }

  /// Whether it takes all of one list of arcs, and no other.
  bool goes_one_way() const {
    return stepper_.takes_any() && (!graph_.directed() || step_.direction != Direction::both);
  }

  bool pass_on(Frame& frame, const Slot* slots, std::size_t size) {
    frame.tick();
    return size == 0 || next->push_batch(frame, {step_.to->reg, &graph_, slots, size});
  }

  bool pass_on_around_taken(Frame& frame, Slot v, bool out, detail::Arcs run) {
    for (const Rel taken : stepper_.taken()) {
      const Slot u = taken.source == v ? taken.target : taken.source;
      for (const Slot& target : std::ranges::equal_range(run.targets, run.targets + run.size, u)) {
        const auto at = static_cast<std::uint32_t>(&target - run.targets);
        if (taken == (out ? graph_.rel(v, u, run.row(at)) : graph_.rel(u, v, run.row(at))))
          return pass_on_around_taken(frame, v, out, run.slice(0, at)) &&
                 pass_on_around_taken(frame, v, out, run.slice(at + 1, run.size));
      }
    }
    return pass_on(frame, run.targets, run.size);
  }

  bool check(Frame& frame, Slot v, Slot u) {
    bool goes_on = true;
    for (const bool out : {true, false}) {
      if (!stepper_.goes(out, step_.direction) || (u == v && stepper_.skips_loops(out))) continue;
      graph_.for_each_rel_between(v, u, out, [&](Rel rel) {
        if (!goes_on || !stepper_.accepts(rel)) return;
        frame.tick();
        frame[step_.rel->reg] = rel;
        goes_on = next->push(frame);
      });
    }
    return goes_on;
  }

  const step::Expand& step_;
  const Graph& graph_;
  Stepper stepper_;
  std::vector<Slot> chosen_;
};

}  // namespace

std::unique_ptr<Operator> make_operator(const step::Expand& step, Frame& frame) {
  if (step.rel->hops) return make_path_search(step, frame);
  return std::make_unique<OneHop>(step, frame);
}

}  // namespace varve::query
