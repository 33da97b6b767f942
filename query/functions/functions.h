#pragma once

#include <span>
#include <string_view>
#include <vector>

#include <optional>
#include "query/values/guard.h"
#include "query/values/op.h"

namespace varve::query {

/// A set of Types.
using Types = unsigned;

template <class... More>
constexpr Types types_of(More... types) {
  return ((1U << static_cast<unsigned>(types)) | ...);
}

inline constexpr Types kAnyType = ~0U;
inline constexpr Types kNumbers = types_of(Type::integer, Type::real);
inline constexpr Types kElements = types_of(Type::node, Type::rel);

/// Null is a value of every type, and `any` may be one.
inline bool may_be(Type type, Types types) {
  return type == Type::null || type == Type::any || (types_of(type) & types) != 0;
}

using Arguments = std::span<const Datum>;

struct Function {
  std::string_view name;
  std::size_t least;
  std::vector<Types> takes;  ///< coalesce() takes any number more.
  Type gives;
  Datum (*call)(Arguments, Guard&);
  /// Otherwise a null argument makes the result null, without a call.
  bool sees_null = false;
};

std::span<const Function> graph_functions();
std::span<const Function> list_functions();
std::span<const Function> number_functions();
std::span<const Function> text_functions();
std::span<const Function> time_functions();

/// In any case. Throws for a name that none has.
const Function& function_named(std::string_view name, Place place);
Datum call(const Function& function, Arguments arguments, Guard& guard);

/// For the operators with one or two operands, other than the logical ones.
Datum apply(Op op, const Datum& a, const Datum& b);
Datum slice(const Datum& list, const Datum& from, const Datum& to);
Datum property_of(const Datum& owner, const std::string& name);
Datum time_part(const Datum& time, const std::string& name);
bool matches_pattern(const std::string& text, const std::string& pattern);

/// The vertex key that an integer or text stands for.
std::optional<Key> as_key(const Datum& datum);
/// Requires a map, a node or a rel.
Datum properties_of(const Datum& owner);

enum class Aggregation {
  count,
  sum,
  average,
  least,
  greatest,
  collect,
  deviation,
  population_deviation,
  percentile,
  interpolated_percentile
};
std::optional<Aggregation> aggregation_named(std::string_view name);

}  // namespace varve::query
