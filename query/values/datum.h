#pragma once

#include <memory>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "query/values/query_error.h"
#include "storage/graph/root.h"
#include "varve/value.h"

namespace varve::query {

using storage::Row;
using storage::Slot;
class Graph;
struct Items;

struct Node {
  const Graph* graph;
  Slot slot;
};

/// An undirected edge has its lower slot as the source.
struct Rel {
  const Graph* graph;
  Slot source;
  Slot target;
  Row row;
  auto operator<=>(const Rel&) const = default;
};

struct Date {
  std::int64_t days;
};

struct List {
  std::shared_ptr<const Items> shared;
};

struct Map {
  std::shared_ptr<const Items> shared;
};

/// Its items are nodes and rels in turn.
struct Walk {
  std::shared_ptr<const Items> shared;
};

/// In the order of Datum's alternatives.
enum class Type {
  null,
  boolean,
  integer,
  real,
  timestamp,
  date,
  node,
  rel,
  text,
  list,
  map,
  walk,
  any
};

/// A value inside a query.
struct Datum : std::variant<std::monostate, bool, std::int64_t, double, Timestamp, Date, Node, Rel,
                            std::string, List, Map, Walk> {
  using variant::variant;

  Type type() const { return static_cast<Type>(index()); }
  bool is_null() const { return index() == 0; }
  bool is_number() const { return is<std::int64_t>() || is<double>(); }
  template <class T>
  bool is() const {
    return std::holds_alternative<T>(*this);
  }
  template <class T>
  const T& as() const {
    return std::get<T>(*this);
  }
  double number() const {
    return is<double>() ? as<double>() : static_cast<double>(as<std::int64_t>());
  }

  /// Each requires a list, a map or a walk.
  const Items& parts() const {
    return *(is<List>() ? as<List>().shared : is<Map>() ? as<Map>().shared : as<Walk>().shared);
  }
  const std::vector<Datum>& items() const;
  /// Requires a map. Null where it lacks the name.
  const Datum* member(std::string_view name) const;

  /// Of memory, were nothing shared.
  std::size_t bytes() const;
};

struct Items {
  std::vector<Datum> values;
  std::vector<std::string> names = {};  ///< A map's, ascending.
  std::size_t bytes = 0;
  unsigned depth = 1;
};

inline const std::vector<Datum>& Datum::items() const { return parts().values; }

inline std::size_t Datum::bytes() const {
  return sizeof(Datum) + (type() < Type::text ? 0
                          : is<std::string>() ? as<std::string>().size()
                                              : parts().bytes);
}

inline constexpr unsigned kDeepestValue = 100;

/// Each throws past kDeepestValue. Of members with one name, the last counts.
Datum make_list(std::vector<Datum> items);
Datum make_map(std::vector<std::pair<std::string, Datum>> members);
Datum make_walk(std::vector<Datum> items);

Datum to_datum(const Value& value);
/// Throws for what a property cannot hold.
Value to_property(const Datum& datum);

/// "an integer", "a node".
const char* type_name(Type type);
[[noreturn]] void wrong_type(const std::string& taker, const Datum& datum, const char* wanted,
                             const char* code = "TypeError: InvalidArgumentType");

}  // namespace varve::query
