#pragma once

#include <algorithm>

#include "query/operators/operator.h"
#include "query/values/compare.h"

namespace varve::query {

/// The rels that one part of a pattern may take.
class Stepper {
 public:
  Stepper(const step::Expand& step, const Graph& graph) : step_(step), graph_(graph) {}

  /// Must come first, for each row.
  void start(Frame& frame) {
    taken_.clear();
    for (const Register reg : step_.earlier) {
      const Datum& earlier = frame[reg];
      for (const Datum& rel :
           earlier.is<List>() ? std::span(earlier.items()) : std::span(&earlier, 1))
        taken_.push_back(rel.as<Rel>());
    }
    if (step_.rel->properties) wanted_ = evaluate(step_.rel->properties, frame);
  }

  const Graph& graph() const { return graph_; }
  const std::vector<Rel>& taken() const { return taken_; }
  /// Whether every arc passes, but for those taken.
  bool takes_any() const {
    return step_.rel->types.empty() && wanted_.is_null() && !graph_.is_edited();
  }
  bool goes(bool out, Direction direction) const {
    return !graph_.directed() ? out : direction != (out ? Direction::in : Direction::out);
  }
  /// Going both ways, a loop counts only on the way out.
  bool skips_loops(bool out) const { return !out && step_.direction == Direction::both; }

  bool accepts(Rel rel) const {
    const auto& types = step_.rel->types;
    if (!types.empty() &&
        std::ranges::none_of(types, [&](const Name& type) { return graph_.has_type(rel, type); }))
      return false;
    if (std::ranges::find(taken_, rel) != taken_.end() || (graph_.is_edited() && !graph_.has(rel)))
      return false;
    for (std::size_t i = 0; !wanted_.is_null() && i < wanted_.items().size(); ++i) {
      if (equals(property_of(rel, wanted_.parts().names[i]), wanted_.items()[i]) != true)
        return false;
    }
    return true;
  }

  /// Calls `visit(neighbor, rel)` until it returns true, and says whether it did.
  template <class Visit>
  bool any(Frame& frame, Slot v, Direction direction, const Visit& visit) const {
    const bool tests = !takes_any() || !taken_.empty();
    const auto any_way = [&](bool out) {
      return goes(out, direction) && graph_.any_run(v, out, [&](detail::Arcs run) {
        frame.tick(1 + run.size / 4);
        for (std::uint32_t i = 0; i < run.size; ++i) {
          const Slot u = run.targets[i];
          const Rel rel = out ? graph_.rel(v, u, run.row(i)) : graph_.rel(u, v, run.row(i));
          if ((u != v || !skips_loops(out)) && (!tests || accepts(rel)) && visit(u, rel))
            return true;
        }
        return false;
      });
    };
    return any_way(true) || any_way(false);
  }

 private:
  const step::Expand& step_;
  const Graph& graph_;
  std::vector<Rel> taken_;
  Datum wanted_;
};

}  // namespace varve::query
