// The operators that hold nothing from one row to the next.
#include <algorithm>
#include <cmath>
#include "query/operators/operator.h"
#include "query/procedures/procedures.h"
#include "storage/util/sort.h"

namespace varve::query {
namespace {

template <class Push>
std::unique_ptr<Operator> by_row(Push push) {
  struct ByRow final : Operator {
    explicit ByRow(Push given) : work(std::move(given)) {}
    bool push(Frame& frame) override { return work(frame, *next); }
    Push work;
  };
  return std::make_unique<ByRow>(std::move(push));
}

void add_present(const Graph& graph, Slot from, Slot to, std::vector<Slot>& slots) {
  std::size_t size = slots.size();
  slots.resize(size + to - from);
  for (Slot v = from; v < to; ++v) size += graph.has(slots[size] = v);
  slots.resize(size);
}

}  // namespace

void list_nodes(const step::Scan& scan, Frame& frame, std::vector<Slot>& slots) {
  using By = step::Scan::By;
  const Graph& graph = *frame.graphs[scan.node->graph];
  slots.clear();
  if (scan.by == By::nothing) return add_present(graph, 0, graph.slot_count(), slots);
  if (scan.by == By::label) return graph.look_up({true, scan.name.text}, {}, slots);
  const Datum value = evaluate(*scan.value, frame);
  if (value.is_null()) return;
  if (scan.is_list && !value.is<List>()) wrong_type("IN", value, "a list");
  const auto values = scan.is_list ? std::span(value.items()) : std::span(&value, 1);
  if (scan.by == By::index) return graph.look_up({false, scan.name.text}, values, slots);
  for (const Datum& each : values) {
    // 7.0 equals the key 7. The filter that follows drops 7.5.
    const auto key = each.is<double>() && std::abs(each.number()) < 0x1p63
                         ? Key(static_cast<std::int64_t>(each.number()))
                         : as_key(each);
    if (const auto slot = key ? graph.find(storage::KeyView(*key)) : std::nullopt)
      slots.push_back(*slot);
  }
  std::ranges::sort(slots);
  slots.erase(std::unique(slots.begin(), slots.end()), slots.end());
}

std::unique_ptr<Operator> make_operator(const step::Scan& step, Frame& /*frame*/) {
  return by_row([&step, slots = std::vector<Slot>()](Frame& frame, Operator& next) mutable {
    constexpr Slot kBatch = 1024;
    const Graph& graph = *frame.graphs[step.node->graph];
    const auto pass_on = [&] {
      return frame.tick(slots.size() / 8),
             next.push_batch(frame, {step.node->reg, &graph, slots.data(), slots.size()});
    };
    if (step.by != step::Scan::By::nothing) return list_nodes(step, frame, slots), pass_on();
    for (Slot from = 0; from < graph.slot_count(); from += kBatch) {
      slots.clear();
      add_present(graph, from, std::min(from + kBatch, graph.slot_count()), slots);
      if (!pass_on()) return false;
    }
    return true;
  });
}

std::unique_ptr<Operator> make_operator(const step::Enter& step, Frame& /*frame*/) {
  return by_row([&step](Frame& frame, Operator& next) {
    const Datum& known = frame[step.node->from];
    if (known.is_null()) return true;
    if (!known.is<Node>()) wrong_type("a node of a pattern", known, "a node");
    const auto [its_graph, its_slot] = known.as<Node>();
    const Graph* graph = frame.graphs[step.node->graph];
    const auto slot = its_graph == graph ? its_slot : graph->find(its_graph->key(its_slot));
    if (!slot || !graph->has(*slot)) return true;
    frame[step.node->reg] = Node{graph, *slot};
    return next.push(frame);
  });
}

Datum walk_of(const BoundPath& path, Frame& frame) {
  std::vector<Datum> items = {frame[path.parts[0]]};
  for (std::size_t i = 1; i < path.parts.size(); i += 2) {
    const Datum& link = frame[path.parts[i]];
    for (const Datum& each : link.is<List>() ? std::span(link.items()) : std::span(&link, 1)) {
      const Rel rel = each.as<Rel>();
      const Node far{rel.graph,
                     items.back().as<Node>().slot == rel.source ? rel.target : rel.source};
      items.emplace_back(rel);
      items.emplace_back(far);
    }
  }
  return make_walk(std::move(items));
}

std::unique_ptr<Operator> make_operator(const step::MakePath& step, Frame& /*frame*/) {
  return by_row([&step](Frame& frame, Operator& next) {
    return frame[step.path->reg] = walk_of(*step.path, frame), next.push(frame);
  });
}

std::unique_ptr<Operator> make_operator(const step::Filter& step, Frame& /*frame*/) {
  return by_row([&step](Frame& frame, Operator& next) {
    return !holds(*step.condition, frame) || next.push(frame);
  });
}

std::unique_ptr<Operator> make_operator(const step::Optional& step, Frame& first_frame) {
  return by_row([&step, chain = std::make_unique<Chain>(step.plan->steps, first_frame)](
                    Frame& frame, Operator& next) {
    std::optional<bool> goes_on;
    chain->run(frame, [&](std::size_t) { return *(goes_on = next.push(frame)); });
    if (goes_on) return *goes_on;
    const BoundPattern& pattern = step.clause->pattern;
    for (const BoundNode& node : pattern.nodes) frame[node.reg] = Datum();
    for (const BoundRel& rel : pattern.rels) frame[rel.reg] = Datum();
    for (const BoundPath& path : pattern.paths) frame[path.reg] = Datum();
    return next.push(frame);
  });
}

std::unique_ptr<Operator> make_operator(const step::Unwind& step, Frame& /*frame*/) {
  return by_row([&step](Frame& frame, Operator& next) {
    const Datum list = evaluate(step.list->expr, frame);
    Holding holding(frame.guard);
    holding.add(list.bytes());
    return std::ranges::all_of(
        list.is<List>() ? std::span(list.items()) : std::span(&list, list.is_null() ? 0 : 1),
        [&](const Datum& item) {
          frame.tick();
          frame[step.list->reg] = item;
          return next.push(frame);
        });
  });
}

std::unique_ptr<Operator> make_operator(const step::Project& step, Frame& /*frame*/) {
  return by_row([&step](Frame& frame, Operator& next) {
    for (const Assignment& item : step.clause->items) frame[item.reg] = evaluate(item.expr, frame);
    return next.push(frame);
  });
}

std::unique_ptr<Operator> make_operator(const step::Call& step, Frame& /*frame*/) {
  return by_row([&call = *step.clause](Frame& frame, Operator& next) {
    std::vector<Datum> arguments;
    for (const Assignment& item : call.items) {
      const Type wanted = call.procedure->inputs[arguments.size()].type;
      const Datum& given = arguments.emplace_back(evaluate(item.expr, frame));
      if (wanted != Type::any &&
          !may_be(given.type(), wanted == Type::real ? kNumbers : types_of(wanted)))
        wrong_type(call.procedure->name, given, type_name(wanted));
    }
    bool goes_on = true;
    call.procedure->run(
        *frame.graphs[0], frame.guard, arguments, [&](const std::vector<Datum>& row) {
          frame.tick();
          for (const Assignment& yield : call.keys)
            frame[yield.reg] =
                row[static_cast<std::size_t>(yield.expr.constant.as<std::int64_t>())];
          return goes_on = goes_on && next.push(frame);
        });
    return call.procedure->outputs.empty() ? next.push(frame) : goes_on;
  });
}

}  // namespace varve::query
