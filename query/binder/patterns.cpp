#include <algorithm>

#include <fmt/format.h>

#include "query/binder/binder.h"
#include "storage/util/text.h"

namespace varve::query {

using storage::in_quotes;

namespace {

[[noreturn]] void type_conflict(const NodePattern& part, Type found, Type wanted) {
  syntax_error("VariableTypeConflict", part.place,
               fmt::format("{} is {}, and not {}", in_quotes(part.variable), type_name(found),
                           type_name(wanted)),
               "choose another name");
}

BoundExpr equality(BoundExpr a, BoundExpr b, Place place) {
  return {BoundExpr::Kind::operation,   Type::boolean, place,
          {std::move(a), std::move(b)}, kNoRegister,   Op::equal};
}

}  // namespace

std::size_t Binder::graph_of(const Expr& revision) {
  if (!revision) return 0;
  const Datum text = bind_expr(revision).constant;
  if (!text.is<std::string>())
    syntax_error("InvalidArgumentType", revision.place, "a revision is text",
                 "write it as in AS OF 'HEAD~7'");
  auto& known = bound_.revisions;
  if (std::ranges::count(known, text.as<std::string>()) == 0)
    known.push_back(text.as<std::string>());
  if (known.size() > 16)
    over_limit(revision.place, "the query names over 16 revisions", "run it with --over");
  return static_cast<std::size_t>(std::ranges::find(known, text.as<std::string>()) -
                                  known.begin()) +
         1;
}

void Binder::add_conditions(BoundExpr condition, BoundPattern& pattern) const {
  if (condition.kind != BoundExpr::Kind::operation || condition.op != Op::all_of)
    return pattern.conditions.push_back(std::move(condition));
  for (BoundExpr& part : condition.args) add_conditions(std::move(part), pattern);
}

std::size_t Binder::bind_node(const NodePattern& node, std::size_t graph, bool is_alone,
                              PatternScope& scope) {
  const bool creates = scope.kind != Clause::Kind::match;
  auto& nodes = scope.pattern.nodes;
  const auto known = scope_.find(node.variable);
  const bool is_known = known != scope_.end();
  if (is_known && !may_be(known->second.type, types_of(Type::node)))
    type_conflict(node, known->second.type, Type::node);
  if (is_known && creates && (is_alone || !node.labels.empty() || node.properties))
    syntax_error("VariableAlreadyBound", node.place,
                 in_quotes(node.variable) + " exists already, and cannot be created",
                 "choose another name, or change it with SET");

  std::size_t position = nodes.size();
  if (!node.variable.empty())
    position = scope.nodes.try_emplace({node.variable, graph}, position).first->second;
  if (position == nodes.size()) {
    BoundNode made{kNoRegister, graph, is_known ? read(known->second, node.place).reg : kNoRegister,
                   fmt::format("({})", node.variable), node.labels};
    if (creates) made.properties = bind_expr(node.properties);
    made.reg = declare(is_known ? "" : node.variable, Type::node, node.place).reg;
    if (!is_known && !node.variable.empty()) scope_.at(node.variable).is_sure = !scope.optional;
    nodes.push_back(std::move(made));
  }
  if (creates) return position;
  const Variable own{nodes[position].reg, Type::node};
  for (const std::string& label : node.labels) {
    scope.pattern.conditions.push_back({.kind = BoundExpr::Kind::has_labels,
                                        .type = Type::boolean,
                                        .place = node.place,
                                        .args = {read(own, node.place)},
                                        .names = {name(label, "label")}});
  }
  if (node.properties) scope.property_tests.emplace_back(&node, read(own, node.place));
  return position;
}

void Binder::bind_rel(const RelPattern& rel, BoundRel bound, PatternScope& scope) {
  const Type type = rel.hops ? Type::list : Type::rel;
  const auto known = scope_.find(rel.variable);
  const bool is_known = known != scope_.end();
  if (scope.kind != Clause::Kind::match) {
    if (is_known)
      syntax_error("VariableAlreadyBound", rel.place,
                   in_quotes(rel.variable) + " exists already, and cannot be created",
                   "choose another name");
    if (rel.hops)
      syntax_error("CreatingVarLength", rel.place,
                   "a relationship of several hops cannot be created", "leave out the *");
    if (rel.direction == Direction::both && scope.kind == Clause::Kind::create && graph_.directed())
      syntax_error("RequiresDirectedRelationship", rel.place,
                   "a new relationship needs one direction", "write --> or <--");
    if (rel.labels.size() != 1)
      syntax_error("NoSingleRelationshipType", rel.place, "a new relationship needs one type",
                   "write -[:TYPE]->, or -[:``]-> for an edge without a type");
  }
  if (is_known && !may_be(known->second.type, types_of(type)))
    type_conflict(rel, known->second.type, type);
  if (!rel.variable.empty() && !scope.rels.insert(rel.variable).second)
    syntax_error("RelationshipUniquenessViolation", rel.place,
                 in_quotes(rel.variable) + " stands twice in one pattern", "choose another name");

  for (const std::string& label : rel.labels) bound.types.push_back(name(label, "type"));
  const bool tests_later = scope.kind == Clause::Kind::match && !rel.hops;
  if (!tests_later) bound.properties = bind_expr(rel.properties);
  const Variable own = declare(is_known ? "" : rel.variable, type, rel.place);
  bound.reg = own.reg;
  if (is_known)
    scope.pattern.conditions.push_back(
        equality(read(own, rel.place), read(known->second, rel.place), rel.place));
  else if (!rel.variable.empty())
    scope_.at(rel.variable).is_sure = !scope.optional;
  if (tests_later && rel.properties) scope.property_tests.emplace_back(&rel, read(own, rel.place));
  scope.pattern.rels.push_back(std::move(bound));
}

void Binder::bind_path(const PathPattern& path, PatternScope& scope) {
  if (scope.kind != Clause::Kind::match && (path.as_of || path.shortest != Shortest::no))
    unsupported(path.place, "writing a past or a shortest path", "match it first");
  if (path.shortest != Shortest::no &&
      (path.rels.size() != 1 || !path.rels[0].hops || path.rels[0].hops->least > 1))
    unsupported(path.place, "this kind of shortest path",
                "give it one relationship with a *, of at least 0 or 1 hops");
  if (scope.kind == Clause::Kind::match) count_steps(path.nodes.size() * 2, path.place);
  const std::size_t graph = graph_of(path.as_of);
  std::size_t left = bind_node(path.nodes[0], graph, path.rels.empty(), scope);
  std::vector<Register> parts = {scope.pattern.nodes[left].reg};
  for (std::size_t i = 0; i < path.rels.size(); ++i) {
    const RelPattern& rel = path.rels[i];
    const std::size_t right = bind_node(path.nodes[i + 1], graph, false, scope);
    bind_rel(rel,
             {0,
              left,
              right,
              rel.direction,
              {},
              rel.hops,
              path.shortest,
              std::string(text_of(rel.place))},
             scope);
    parts.insert(parts.end(),
                 {scope.pattern.rels.back().reg, scope.pattern.nodes[left = right].reg});
  }
  if (path.variable.empty()) return;
  for (const Register part : parts) bound_.is_read[part] = true;
  scope.pattern.paths.push_back(
      {declare(path.variable, Type::walk, path.place).reg, std::move(parts)});
}

void Binder::bind_pattern(const std::vector<PathPattern>& paths, PatternScope scope) {
  for (const PathPattern& path : paths) {
    std::vector<const NodePattern*> parts;
    parts.reserve(path.nodes.size() + path.rels.size());
    for (const NodePattern& node : path.nodes) parts.push_back(&node);
    for (const RelPattern& rel : path.rels) parts.push_back(&rel);
    for (const NodePattern* part : parts) {
      if (part->properties && part->properties.kind != Expr::Kind::map &&
          scope.kind != Clause::Kind::create)
        syntax_error("InvalidParameterUse", part->properties.place,
                     "the properties to match must be written out",
                     "write them as in {name: $name}");
    }
    bind_path(path, scope);
  }
  for (const auto& [part, owner] : scope.property_tests) {
    const Expr& map = part->properties;
    for (std::size_t i = 0; i < map.args.size(); ++i) {
      BoundExpr value = bind_expr(map.args[i]);
      // As a vertex's key, the text '7' is the integer 7. An edge's key is always text.
      if (map.names[i] == "_key")
        value = {.kind = BoundExpr::Kind::call,
                 .place = value.place,
                 .args = {std::move(value)},
                 .function =
                     &function_named(owner.type == Type::node ? "toKey" : "toString", map.place)};
      scope.pattern.conditions.push_back(
          equality(bind_property(owner, map.names[i], map.place), std::move(value), map.place));
    }
  }
}

}  // namespace varve::query
