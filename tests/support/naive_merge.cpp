#include "tests/support/naive_merge.h"

#include <array>

namespace varve::testing {
namespace {

using Kind = Conflict::Kind;
using Facts = std::optional<Properties>;
/// In the base, ours and theirs.
using Sides = std::array<Facts, 3>;

/// A label counts as a property, which two sides can never set differently.
Facts facts_of(const Model& model, const Key& key) {
  if (!model.vertices.contains(key)) return std::nullopt;
  Properties facts = model.vertices.at(key).properties;
  for (const std::string& label : model.vertices.at(key).labels) facts[':' + label] = true;
  return facts;
}

Facts facts_of(const Model& model, const EdgeId& id) {
  return model.edges.contains(id) ? Facts(model.edges.at(id)) : std::nullopt;
}

void add_facts(Model& model, const Key& key, const Properties& facts) {
  model.add_vertex(key);
  for (const auto& [name, value] : facts) {
    if (name.starts_with(':'))
      model.add_vertex(key, {name.substr(1)});
    else
      model.add_vertex(key, {}, {{name, value}});
  }
}

struct Merger {
  bool take_ours;
  std::set<std::string> conflicts = {};

  bool is_disputed(Conflict place) const {
    place.kind = Kind::removed;
    return conflicts.contains(conflict_name(place));
  }

  template <class T>
  T pick(const T& base, const T& ours, const T& theirs, const Conflict& place) {
    if (ours == base || ours == theirs) return theirs;
    if (theirs == base) return ours;
    conflicts.insert(conflict_name(place));
    return take_ours ? ours : theirs;
  }

  Facts merge(const Sides& sides, Conflict place) {
    place.kind = sides[1] && sides[2] ? Kind::property : Kind::removed;
    if (place.kind == Kind::removed) return pick(sides[0], sides[1], sides[2], place);
    std::array values = {sides[0].value_or(Properties()), *sides[1], *sides[2]};
    Properties merged = *sides[1];
    merged.insert(sides[2]->begin(), sides[2]->end());
    for (auto& [name, value] : merged) {
      place.property = name;
      value = pick(values[0][name], values[1][name], values[2][name], place);
    }
    std::erase_if(merged, [](const auto& property) { return property.second.is_absent(); });
    return merged;
  }
};

}  // namespace

std::string conflict_name(const Conflict& conflict) {
  return std::to_string(static_cast<int>(conflict.kind)) + ' ' + conflict.source.to_string() +
         (conflict.target ? '>' + conflict.target->to_string() : "") + ':' + conflict.type + '#' +
         conflict.key + ' ' + conflict.property;
}

NaiveMerge naive_merge(const Model& base, const Model& ours, const Model& theirs, bool take_ours) {
  Merger merger{take_ours};
  const auto sides = [&](const auto& element) {
    return Sides{facts_of(base, element), facts_of(ours, element), facts_of(theirs, element)};
  };
  Model either = ours;
  either.vertices.insert(theirs.vertices.begin(), theirs.vertices.end());
  either.edges.insert(theirs.edges.begin(), theirs.edges.end());

  Model merged{base.directed};
  std::set<Key> in_doubt;
  for (const auto& [key, vertex] : either.vertices) {
    const Facts facts = merger.merge(sides(key), {.source = key});
    if (facts) add_facts(merged, key, *facts);
    if (!facts || merger.is_disputed({.source = key})) in_doubt.insert(key);
  }
  const Model& winner = take_ours ? ours : theirs;
  for (const auto& [id, properties] : either.edges) {
    const Conflict place{Kind::dangling, id.source, id.target, id.type, id.key};
    Facts facts = merger.merge(sides(id), place);
    if (facts && !merger.is_disputed(place) &&
        (in_doubt.contains(id.source) || in_doubt.contains(id.target))) {
      merger.conflicts.insert(conflict_name(place));
      facts = facts_of(winner, id);
    }
    if (!facts) continue;
    for (const Key& end : {id.source, id.target}) {
      if (!merged.vertices.contains(end)) merged.vertices.emplace(end, winner.vertices.at(end));
    }
    merged.edges[id] = *facts;
  }
  return {merged, merger.conflicts};
}

}  // namespace varve::testing
