#include "query/functions/functions.h"
#include "query/graph/graph.h"

namespace varve::query {
namespace {

Datum own_key(const Datum& element) {
  if (element.is<Rel>()) return element.as<Rel>().graph->edge_id(element.as<Rel>()).key;
  const storage::KeyView key = element.as<Node>().graph->key(element.as<Node>().slot);
  return key.is_integer() ? Datum(key.integer()) : Datum(std::string(key.text()));
}

Datum identity(Arguments args, Guard& /*guard*/) {
  if (args[0].is<Node>()) return own_key(args[0]);
  const EdgeId id = args[0].as<Rel>().graph->edge_id(args[0].as<Rel>());
  return make_list({to_datum(Value(id.source)), to_datum(Value(id.target)), id.type, id.key});
}

template <bool kStart>
Datum end_node(Arguments args, Guard& /*guard*/) {
  const Rel rel = args[0].as<Rel>();
  const bool in_order =
      rel.graph->directed() || rel.graph->key(rel.source) <= rel.graph->key(rel.target);
  return Node{rel.graph, in_order == kStart ? rel.source : rel.target};
}

template <std::size_t kFirst>
Datum every_other(Arguments args, Guard& /*guard*/) {
  std::vector<Datum> items;
  for (std::size_t i = kFirst; i < args[0].items().size(); i += 2)
    items.push_back(args[0].items()[i]);
  return make_list(std::move(items));
}

template <class Texts>
Datum list_of(const Texts& texts) {
  return make_list({texts.begin(), texts.end()});
}

}  // namespace

std::optional<Key> as_key(const Datum& datum) {
  if (datum.is<std::string>()) return Key(datum.as<std::string>());
  return datum.is<std::int64_t>() ? std::optional<Key>(datum.as<std::int64_t>()) : std::nullopt;
}

Datum properties_of(const Datum& owner) {
  if (owner.is<Map>()) return owner;
  std::vector<std::pair<std::string, Datum>> members;
  const Properties own = owner.is<Node>()
                             ? owner.as<Node>().graph->vertex(owner.as<Node>().slot).properties
                             : owner.as<Rel>().graph->edge(owner.as<Rel>()).properties;
  for (const auto& [name, value] : own) members.emplace_back(name, to_datum(value));
  return make_map(std::move(members));
}

Datum property_of(const Datum& owner, const std::string& name) {
  if (name == "_key" && (owner.is<Node>() || owner.is<Rel>())) return own_key(owner);
  switch (owner.type()) {
    case Type::null: return {};
    case Type::node:
      return owner.as<Node>().graph->property(owner.as<Node>().slot,
                                              owner.as<Node>().graph->name(name));
    case Type::rel:
      return owner.as<Rel>().graph->property(owner.as<Rel>(), owner.as<Rel>().graph->name(name));
    case Type::map: return owner.member(name) != nullptr ? *owner.member(name) : Datum();
    case Type::timestamp:
    case Type::date: return time_part(owner, name);
    default: wrong_type("a property's name", owner, "a node, a relationship or a map");
  }
}

std::span<const Function> graph_functions() {
  constexpr Types kOwners = kElements | types_of(Type::map);
  static const std::vector<Function> kAll = {
      {"key", 1, {kElements}, Type::any, [](Arguments args, Guard&) { return own_key(args[0]); }},
      {"toKey",
       1,
       {kAnyType},
       Type::any,
       [](Arguments args, Guard&) {
         return args[0].is<std::string>() ? to_datum(Value(*as_key(args[0]))) : args[0];
       }},
      {"id", 1, {kElements}, Type::any, identity},
      {"labels",
       1,
       {types_of(Type::node)},
       Type::list,
       [](Arguments args, Guard&) {
         return list_of(args[0].as<Node>().graph->vertex(args[0].as<Node>().slot).labels);
       }},
      {"type",
       1,
       {types_of(Type::rel)},
       Type::text,
       [](Arguments args, Guard&) {
         return Datum(args[0].as<Rel>().graph->edge_id(args[0].as<Rel>()).type);
       }},
      {"properties",
       1,
       {kOwners},
       Type::map,
       [](Arguments args, Guard&) { return properties_of(args[0]); }},
      {"keys",
       1,
       {kOwners},
       Type::list,
       [](Arguments args, Guard&) { return list_of(properties_of(args[0]).parts().names); }},
      {"startNode", 1, {types_of(Type::rel)}, Type::node, end_node<true>},
      {"endNode", 1, {types_of(Type::rel)}, Type::node, end_node<false>},
      {"nodes", 1, {types_of(Type::walk)}, Type::list, every_other<0>},
      {"relationships", 1, {types_of(Type::walk)}, Type::list, every_other<1>},
      {"length",
       1,
       {types_of(Type::walk)},
       Type::integer,
       [](Arguments args, Guard&) { return Datum(std::int64_t{std::ssize(args[0].items()) / 2}); }},
  };
  return kAll;
}

}  // namespace varve::query
