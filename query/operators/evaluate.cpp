#include "query/operators/operator.h"
#include "query/values/compare.h"

namespace varve::query {
namespace {

using Kind = BoundExpr::Kind;

/// Spares the copy of a variable or a constant.
const Datum& view(const BoundExpr& expr, Frame& frame, Datum& holder) {
  if (expr.kind == Kind::variable) return frame[expr.reg];
  return expr.kind == Kind::constant ? expr.constant : (holder = evaluate(expr, frame));
}

std::optional<bool> truth_of(const BoundExpr& expr, Frame& frame) {
  const Datum value = evaluate(expr, frame);
  if (value.is_null()) return std::nullopt;
  if (value.is<bool>()) return value.as<bool>();
  throw QueryError("TypeError: InvalidArgumentType",
                   std::string("a condition cannot be ") + type_name(value.type()),
                   "compare it with something", expr.place);
}

Datum logical(const BoundExpr& expr, Frame& frame) {
  bool unknown = false;
  bool odd = expr.op == Op::negation;
  for (const BoundExpr& arg : expr.args) {
    const auto truth = truth_of(arg, frame);
    if ((expr.op == Op::any_of && truth == true) || (expr.op == Op::all_of && truth == false))
      return *truth;
    unknown |= !truth.has_value();
    odd ^= truth == true;
  }
  return unknown ? Datum() : Datum(expr.op == Op::all_of || odd);
}

Datum operation(const BoundExpr& expr, Frame& frame) {
  if (expr.op <= Op::negation) return logical(expr, frame);
  Datum first;
  Datum second;
  const Datum& a = view(expr.args[0], frame, first);
  if (expr.op == Op::slice)
    return slice(a, expr.args[1] ? evaluate(expr.args[1], frame) : std::int64_t{0},
                 expr.args[2] ? evaluate(expr.args[2], frame) : std::int64_t{INT64_MAX});
  const Datum& b = expr.args.size() > 1 ? view(expr.args[1], frame, second) : second;
  frame.tick((a.bytes() + b.bytes()) / 1024);
  return apply(expr.op, a, b);
}

std::vector<Datum> evaluate_all(const BoundExpr& expr, Frame& frame) {
  std::vector<Datum> values;
  values.reserve(expr.args.size());
  for (const BoundExpr& arg : expr.args) values.push_back(evaluate(arg, frame));
  return values;
}

Datum property(const BoundExpr& expr, Frame& frame) {
  Datum holder;
  const Datum& owner = view(expr.args[0], frame, holder);
  const Name& name = expr.names[0];
  if (owner.is<Node>() && name.text != "_key")
    return owner.as<Node>().graph->property(owner.as<Node>().slot, name);
  if (owner.is<Rel>() && name.text != "_key")
    return owner.as<Rel>().graph->property(owner.as<Rel>(), name);
  return property_of(owner, name.text);
}

Datum has_labels(const BoundExpr& expr, Frame& frame) {
  Datum holder;
  const Datum& owner = view(expr.args[0], frame, holder);
  if (owner.is_null()) return {};
  if (!owner.is<Node>() && !owner.is<Rel>())
    wrong_type("a test of labels", owner, "a node or a relationship");
  return std::ranges::all_of(expr.names, [&](const Name& label) {
    return owner.is<Node>() ? owner.as<Node>().graph->has_label(owner.as<Node>().slot, label)
                            : owner.as<Rel>().graph->has_type(owner.as<Rel>(), label);
  });
}

Datum choice(const BoundExpr& expr, Frame& frame) {
  const Datum subject = evaluate(expr.args[0], frame);
  for (std::size_t i = 2; i < expr.args.size(); i += 2) {
    if (expr.args[0] ? equals(subject, evaluate(expr.args[i], frame)) == true
                     : holds(expr.args[i], frame))
      return evaluate(expr.args[i + 1], frame);
  }
  return evaluate(expr.args[1], frame);
}

Datum quantified(const BoundExpr& expr, const Datum& list, Frame& frame) {
  std::size_t found = 0;
  bool unknown = false;
  for (const Datum& item : list.items()) {
    frame.tick();
    frame[expr.reg] = item;
    const auto truth = truth_of(expr.args[1], frame);
    unknown |= !truth.has_value();
    found += truth == (expr.kind != Kind::all);
    if (found > (expr.kind == Kind::single ? 1 : 0)) return expr.kind == Kind::any;
  }
  return unknown ? Datum() : Datum(expr.kind == Kind::single ? found == 1 : expr.kind != Kind::any);
}

Datum loop(const BoundExpr& expr, Frame& frame) {
  const bool reduces = expr.kind == Kind::reduce;
  const Datum list = evaluate(expr.args[reduces], frame);
  if (list.is_null()) return {};
  if (!list.is<List>()) wrong_type("IN", list, "a list");
  if (!reduces && expr.kind != Kind::comprehension) return quantified(expr, list, frame);
  if (reduces) frame[expr.reg - 1] = evaluate(expr.args[0], frame);
  Holding holding(frame.guard);
  std::vector<Datum> items;
  for (const Datum& item : list.items()) {
    frame.tick();
    frame[expr.reg] = item;
    if (reduces)
      frame[expr.reg - 1] = evaluate(expr.args[2], frame);
    else if (!expr.args[1] || holds(expr.args[1], frame))
      holding.add(items.emplace_back(expr.args[2] ? evaluate(expr.args[2], frame) : item).bytes());
  }
  return reduces ? std::move(frame[expr.reg - 1]) : make_list(std::move(items));
}

Datum subquery(const BoundExpr& expr, Frame& frame) {
  auto& chain = frame.subqueries[expr.subquery];
  if (!chain) chain = std::make_unique<Chain>(frame.planned.subqueries[expr.subquery].steps, frame);
  Holding holding(frame.guard);
  std::vector<Datum> items;
  std::int64_t count = 0;
  chain->run(
      frame,
      [&](std::size_t rows) {
        count += static_cast<std::int64_t>(rows);
        if (expr.kind == Kind::collect)
          holding.add(items.emplace_back(evaluate(expr.args[0], frame)).bytes());
        return expr.kind != Kind::exists;
      },
      expr.kind != Kind::collect);
  return expr.kind == Kind::collect ? make_list(std::move(items))
         : expr.kind == Kind::count ? Datum(count)
                                    : Datum(count > 0);
}

Datum compound(const BoundExpr& expr, Frame& frame) {
  switch (expr.kind) {
    case Kind::operation: return operation(expr, frame);
    case Kind::property: return property(expr, frame);
    case Kind::has_labels: return has_labels(expr, frame);
    case Kind::choice: return choice(expr, frame);
    case Kind::list: return make_list(evaluate_all(expr, frame));
    case Kind::call: {
      if (expr.args.size() != 1)
        return call(*expr.function, evaluate_all(expr, frame), frame.guard);
      Datum holder;
      return call(*expr.function, {&view(expr.args[0], frame, holder), 1}, frame.guard);
    }
    case Kind::map: {
      std::vector<std::pair<std::string, Datum>> members;
      for (std::size_t i = 0; i < expr.args.size(); ++i)
        members.emplace_back(expr.names[i].text, evaluate(expr.args[i], frame));
      return make_map(std::move(members));
    }
    default: return expr.kind >= Kind::exists ? subquery(expr, frame) : loop(expr, frame);
  }
}

}  // namespace

Datum evaluate(const BoundExpr& expr, Frame& frame) {
  if (expr.kind == Kind::variable) return frame[expr.reg];
  if (expr.kind <= Kind::constant) return expr.constant;
  try {
    Datum value = compound(expr, frame);
    if (value.type() >= Type::text) {
      // The next step may double it.
      frame.guard.check_room(2 * value.bytes());
      frame.tick(value.bytes() / 1024);
    }
    return value;
  } catch (QueryError& error) {
    if (!error.place && error.kind() != ErrorKind::limit) error.place = expr.place;
    throw;
  }
}

bool holds(const BoundExpr& condition, Frame& frame) { return truth_of(condition, frame) == true; }

}  // namespace varve::query
