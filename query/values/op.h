#pragma once

namespace varve::query {

enum class Op {
  any_of,
  one_of,
  all_of,
  negation,  // OR, XOR, AND, NOT
  equal,
  unequal,
  less,
  at_most,
  greater,
  at_least,
  starts_with,
  ends_with,
  contains,
  matches,
  in,
  is_null,
  is_not_null,
  add,
  subtract,
  multiply,
  divide,
  modulo,
  power,
  minus,
  plus,
  index,
  slice,
};

}  // namespace varve::query
