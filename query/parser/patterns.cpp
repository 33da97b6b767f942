#include "query/parser/parser.h"

namespace varve::query {

bool Parser::sees_pattern(std::size_t ahead) const {
  if (!sees("(", ahead)) return false;
  std::size_t at = ahead + 1 + sees_name(ahead + 1);
  while (sees(":", at) && sees_name(at + 1)) at += 2;
  if (sees("{", at))
    at = closing(at) + 1;
  else
    at += peek(at).kind == Token::Kind::parameter;
  if (!sees(")", at++)) return false;
  at += sees("<", at);
  if (!sees("-", at++)) return false;
  if (sees("[", at)) at = closing(at) + 1;
  return sees("-", at) && sees("(", at + 1 + sees(">", at + 1));
}

std::vector<PathPattern> Parser::paths() {
  std::vector<PathPattern> all;
  std::size_t dated = 0;
  do {
    all.push_back(path());
    if (const Expr revision = as_of()) {
      for (; dated < all.size(); ++dated) all[dated].as_of = revision;
    }
  } while (takes(","));
  return all;
}

Expr Parser::as_of() {
  if (!sees("AS") || !sees("OF", 1)) return {};
  at_ += 2;
  if (peek().kind != Token::Kind::text && peek().kind != Token::Kind::parameter)
    expected("a revision in quotes, or a parameter");
  return atom();
}

PathPattern Parser::path() {
  PathPattern made;
  const Place start = peek().place;
  if (sees_name() && sees("=", 1)) {
    made.variable = variable();
    ++at_;
  }
  made.shortest = takes("SHORTESTPATH")       ? Shortest::one
                  : takes("ALLSHORTESTPATHS") ? Shortest::all
                                              : Shortest::no;
  if (made.shortest != Shortest::no) expect("(");
  made.nodes.push_back(node());
  while (sees("-") || (sees("<") && sees("-", 1))) {
    made.rels.push_back(rel());
    made.nodes.push_back(node());
  }
  if (made.shortest != Shortest::no) expect(")");
  made.place = since(start);
  return made;
}

Expr Parser::properties() {
  return sees("{") || peek().kind == Token::Kind::parameter ? postfix() : Expr();
}

NodePattern Parser::node() {
  NodePattern made;
  const Place start = peek().place;
  expect("(");
  if (sees_name()) made.variable = variable();
  while (takes(":")) made.labels.push_back(name("a label"));
  made.properties = properties();
  if (sees("|") || sees("WHERE"))
    unsupported(peek().place, "a condition inside a node's brackets",
                "write it after the pattern, as in WHERE n:A OR n:B");
  expect(")");
  made.place = since(start);
  return made;
}

Hops Parser::hops() {
  const auto bound = [&]() -> std::optional<std::uint64_t> {
    if (sees("-"))
      syntax_error("InvalidRelationshipPattern", peek().place,
                   "a number of hops cannot be negative", "write it as in *1..3");
    if (peek().kind != Token::Kind::integer) return std::nullopt;
    return number(false).literal.as<std::int64_t>();
  };
  const auto least = bound();
  return {least.value_or(1), (takes("..") ? bound() : least).value_or(UINT64_MAX)};
}

RelPattern Parser::rel() {
  RelPattern made;
  const Place start = peek().place;
  const bool leads_in = takes("<");
  expect("-");
  if (takes("[")) {
    if (sees_name()) made.variable = variable();
    for (bool more = takes(":"); more; more = takes("|")) {
      takes(":");
      made.labels.push_back(name("a type"));
    }
    if (sees(".."))
      syntax_error("InvalidRelationshipPattern", peek().place, "a range of hops starts with *",
                   "write it as in *1..3");
    if (takes("*")) made.hops = hops();
    made.properties = properties();
    expect("]");
  }
  expect("-");
  if (leads_in != takes(">")) made.direction = leads_in ? Direction::in : Direction::out;
  made.place = since(start);
  return made;
}

Expr Parser::pattern_query(Kind kind, std::vector<PathPattern> paths, Place start) {
  Clause match;
  match.place = start;
  match.paths = std::move(paths);
  if (const Expr revision = as_of()) match.paths.front().as_of = revision;
  if (kind != Kind::pattern) match.where = where();
  std::vector<Expr> args;
  if (kind == Kind::collect) {
    expect("|");
    args.push_back(expression());
  }
  Expr whole = made(kind, start, std::move(args));
  auto inner = std::make_shared<Query>();
  inner->parts.emplace_back().push_back(std::move(match));
  whole.query = std::move(inner);
  return whole;
}

}  // namespace varve::query
