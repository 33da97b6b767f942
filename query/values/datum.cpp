#include "query/values/datum.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

namespace varve::query {
namespace {

std::shared_ptr<const Items> measured(Items items) {
  for (const Datum& item : items.values) {
    items.bytes = std::min(items.bytes + item.bytes(), SIZE_MAX / 4);
    if (item.type() > Type::text) items.depth = std::max(items.depth, item.parts().depth + 1);
  }
  items.bytes += sizeof(Items) + items.names.size() * sizeof(std::string);
  if (items.depth > kDeepestValue)
    over_limit({}, "lists and maps are nested over 100 deep", "keep them flatter");
  return std::make_shared<const Items>(std::move(items));
}

}  // namespace

const Datum* Datum::member(std::string_view name) const {
  const Items& map = parts();
  const auto found = std::ranges::lower_bound(map.names, name);
  return found != map.names.end() && *found == name
             ? &map.values[static_cast<std::size_t>(found - map.names.begin())]
             : nullptr;
}

Datum make_list(std::vector<Datum> items) { return List{measured({std::move(items)})}; }
Datum make_walk(std::vector<Datum> items) { return Walk{measured({std::move(items)})}; }

Datum make_map(std::vector<std::pair<std::string, Datum>> members) {
  std::ranges::stable_sort(members, {}, &std::pair<std::string, Datum>::first);
  Items items;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (i + 1 < members.size() && members[i + 1].first == members[i].first) continue;
    items.names.push_back(std::move(members[i].first));
    items.values.push_back(std::move(members[i].second));
  }
  return Map{measured(std::move(items))};
}

Datum to_datum(const Value& value) {
  switch (value.type()) {
    case Value::Type::absent: return {};
    case Value::Type::boolean: return value.boolean();
    case Value::Type::integer: return value.integer();
    case Value::Type::real: return value.real();
    case Value::Type::text: return value.text();
    case Value::Type::timestamp: return value.timestamp();
    case Value::Type::list: break;
  }
  std::vector<Datum> items;
  std::ranges::transform(value.list(), std::back_inserter(items), to_datum);
  return make_list(std::move(items));
}

Value to_property(const Datum& datum) {
  const auto refuse = [](const std::string& what) {
    return QueryError("TypeError: InvalidPropertyType", "a property cannot hold " + what,
                      "store a boolean, a number, text, a datetime(), or a flat list of those");
  };
  switch (datum.type()) {
    case Type::null: return {};
    case Type::boolean: return datum.as<bool>();
    case Type::integer: return datum.as<std::int64_t>();
    case Type::real: return datum.as<double>();
    case Type::text: return datum.as<std::string>();
    case Type::timestamp: return datum.as<Timestamp>();
    case Type::list: break;
    default: throw refuse(type_name(datum.type()));
  }
  Value::List items;
  for (const Datum& item : datum.items()) {
    if (item.is_null() || item.is<List>())
      throw refuse(fmt::format("a list with {} in it", type_name(item.type())));
    items.push_back(to_property(item));
  }
  return items;
}

const char* type_name(Type type) {
  constexpr std::array kNames = {"null",   "a boolean", "an integer",     "a float",  "a datetime",
                                 "a date", "a node",    "a relationship", "a string", "a list",
                                 "a map",  "a path",    "a value"};
  return kNames.at(static_cast<std::size_t>(type));
}

void wrong_type(const std::string& taker, const Datum& datum, const char* wanted,
                const char* code) {
  throw QueryError(code, fmt::format("{} cannot take {}", taker, type_name(datum.type())),
                   fmt::format("give it {}", wanted));
}

}  // namespace varve::query
