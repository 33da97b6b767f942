#include <algorithm>
#include <cmath>
#include <cstring>

#include "query/functions/functions.h"
#include "query/graph/graph.h"
#include "query/values/compare.h"

namespace varve::query {
namespace {

Datum or_null(std::optional<bool> truth) { return truth ? Datum(*truth) : Datum(); }

Datum compared(Op op, const Datum& a, const Datum& b) {
  const auto order = compare(a, b);
  if (!order) return {};
  return op == Op::less      ? std::is_lt(*order)
         : op == Op::at_most ? std::is_lteq(*order)
         : op == Op::greater ? std::is_gt(*order)
                             : std::is_gteq(*order);
}

Datum text_test(Op op, const Datum& a, const Datum& b) {
  if (!a.is<std::string>() || !b.is<std::string>()) return {};
  const auto& text = a.as<std::string>();
  const auto& part = b.as<std::string>();
  if (op == Op::matches) return matches_pattern(text, part);
  return op == Op::starts_with ? text.starts_with(part)
         : op == Op::ends_with
             ? text.ends_with(part)
             : ::memmem(text.data(), text.size(), part.data(), part.size()) != nullptr;
}

Datum is_in(const Datum& item, const Datum& list) {
  if (list.is_null()) return {};
  if (!list.is<List>()) wrong_type("IN", list, "a list");
  bool unknown = false;
  for (const Datum& each : list.items()) {
    const auto same = equals(item, each);
    if (same == true) return true;
    unknown |= !same.has_value();
  }
  return unknown ? Datum() : Datum(false);
}

std::int64_t integer_result(Op op, std::int64_t a, std::int64_t b) {
  if (op >= Op::divide && b == 0)
    throw QueryError("ArithmeticError: DivisionByZero", "an integer is divided by zero",
                     "test the divisor first, or divide floats");
  if (op == Op::modulo) return b == -1 ? 0 : a % b;
  if (op == Op::divide && b != -1) return a / b;
  std::int64_t result = 0;
  if (op == Op::add        ? __builtin_add_overflow(a, b, &result)
      : op == Op::subtract ? __builtin_sub_overflow(a, b, &result)
                           : __builtin_mul_overflow(a, b, &result))
    throw QueryError("ArithmeticError: IntegerOverflow", "the result does not fit a 64-bit integer",
                     "compute with toFloat()");
  return result;
}

Datum joined_lists(const Datum& a, const Datum& b) {
  std::vector<Datum> items;
  for (const Datum* side : {&a, &b}) {
    if (side->is<List>())
      items.insert(items.end(), side->items().begin(), side->items().end());
    else
      items.push_back(*side);
  }
  return make_list(std::move(items));
}

Datum arithmetic(Op op, const Datum& a, const Datum& b) {
  if (a.is<std::int64_t>() && b.is<std::int64_t>() && op != Op::power)
    return integer_result(op, a.as<std::int64_t>(), b.as<std::int64_t>());
  if (a.is_null() || b.is_null()) return {};
  if (op == Op::add && (a.is<List>() || b.is<List>())) return joined_lists(a, b);
  const auto is_spelled = [](const Datum& side) {
    return side.is<std::string>() || side.is_number();
  };
  if (op == Op::add && (a.is<std::string>() || b.is<std::string>()) && is_spelled(a) &&
      is_spelled(b))
    return to_property(a).to_string() + to_property(b).to_string();
  if (!a.is_number() || !b.is_number())
    wrong_type("arithmetic", a.is_number() ? b : a, "numbers; for a time, take its epochSeconds");
  switch (op) {
    case Op::add: return a.number() + b.number();
    case Op::subtract: return a.number() - b.number();
    case Op::multiply: return a.number() * b.number();
    case Op::divide: return a.number() / b.number();
    case Op::modulo: return std::fmod(a.number(), b.number());
    default: return std::pow(a.number(), b.number());
  }
}

Datum indexed(const Datum& whole, const Datum& index) {
  if (whole.is_null() || index.is_null()) return {};
  if (whole.is<List>()) {
    if (!index.is<std::int64_t>()) wrong_type("a list's index", index, "an integer");
    const std::int64_t at =
        index.as<std::int64_t>() + (index.as<std::int64_t>() < 0 ? std::ssize(whole.items()) : 0);
    return at >= 0 && at < std::ssize(whole.items()) ? whole.items()[static_cast<std::size_t>(at)]
                                                     : Datum();
  }
  if (!may_be(whole.type(), kElements | types_of(Type::map)))
    wrong_type("an index", whole, "a list, a map, a node or a relationship");
  if (!index.is<std::string>())
    wrong_type("a map's index", index, "a string", "TypeError: MapElementAccessByNonString");
  return property_of(whole, index.as<std::string>());
}

}  // namespace

Datum apply(Op op, const Datum& a, const Datum& b) {
  switch (op) {
    case Op::equal: return or_null(equals(a, b));
    case Op::unequal: {
      const auto same = equals(a, b);
      return same ? Datum(!*same) : Datum();
    }
    case Op::in: return is_in(a, b);
    case Op::is_null: return a.is_null();
    case Op::is_not_null: return !a.is_null();
    case Op::minus: return arithmetic(Op::multiply, a, std::int64_t{-1});
    case Op::plus: return arithmetic(Op::multiply, a, std::int64_t{1});
    case Op::index: return indexed(a, b);
    default:
      return op <= Op::at_least  ? compared(op, a, b)
             : op <= Op::matches ? text_test(op, a, b)
                                 : arithmetic(op, a, b);
  }
}

Datum slice(const Datum& list, const Datum& from, const Datum& to) {
  if (list.is_null() || from.is_null() || to.is_null()) return {};
  if (!list.is<List>()) wrong_type("a slice", list, "a list");
  const auto place = [size = std::ssize(list.items())](const Datum& end) {
    if (!end.is<std::int64_t>()) wrong_type("a slice", end, "integers");
    return std::clamp<std::int64_t>(
        end.as<std::int64_t>() + (end.as<std::int64_t>() < 0 ? size : 0), 0, size);
  };
  return make_list({list.items().begin() + place(from),
                    list.items().begin() + std::max(place(from), place(to))});
}

}  // namespace varve::query
