#include "query/parser/parser.h"

namespace varve::query {

Query Parser::query() {
  Query whole;
  for (;;) {
    auto& part = whole.parts.emplace_back();
    while (auto next = clause()) part.push_back(std::move(*next));
    if (part.empty()) expected("a clause such as MATCH or RETURN");
    const Place place = peek().place;
    if (!takes("UNION")) return whole;
    const bool distinct = !takes("ALL");
    if (std::exchange(whole.distinct, distinct) != distinct && whole.parts.size() > 1)
      syntax_error("InvalidClauseComposition", place, "UNION and UNION ALL are mixed",
                   "keep to one of them");
  }
}

Expr Parser::where() { return takes("WHERE") ? expression() : Expr(); }

std::optional<Clause> Parser::clause() {
  using enum Clause::Kind;
  for (const char* word : {"FOREACH", "LOAD", "DROP", "SHOW", "USE", "PROFILE"}) {
    if (sees(word)) unsupported(peek().place, word);
  }
  Clause made;
  made.place = peek().place;
  made.optional = takes("OPTIONAL");
  made.detach = takes("DETACH");
  if (made.optional || sees("MATCH")) {
    expect("MATCH");
    made.paths = paths();
    made.where = where();
  } else if (made.detach || sees("DELETE")) {
    expect("DELETE");
    made.kind = remove;
    do made.items.push_back({expression(), {}});
    while (takes(","));
  } else if (takes("UNWIND")) {
    made.kind = unwind;
    Expr list = expression();
    expect("AS");
    made.items.push_back({std::move(list), variable()});
  } else if (sees("WITH") || sees("RETURN")) {
    made.kind = sees("WITH") ? with : give;
    projection(made);
  } else if (takes("CREATE")) {
    if (sees("INDEX") || sees("CONSTRAINT"))
      unsupported(peek().place, "declaring an index or a constraint",
                  "an index is built on its first use");
    made.kind = create;
    made.paths = paths();
  } else if (sees("SET") || sees("REMOVE")) {
    made.kind = set;
    set_items(made.sets, sees("REMOVE"));
  } else if (takes("MERGE")) {
    this->merge(made);
  } else if (takes("CALL")) {
    this->call(made);
  } else {
    return std::nullopt;
  }
  return made;
}

void Parser::projection(Clause& clause) {
  ++at_;
  clause.distinct = takes("DISTINCT");
  clause.star = takes("*");
  for (bool more = !clause.star || takes(","); more; more = takes(",")) {
    const Place start = peek().place;
    NamedExpr item{expression(), {}};
    item.name = item.expr.kind == Kind::variable
                    ? item.expr.name
                    : text_.substr(start.from, since(start).to - start.from);
    item.has_alias = takes("AS");
    if (item.has_alias) item.name = variable();
    clause.items.push_back(std::move(item));
  }
  if (takes("ORDER")) {
    expect("BY");
    do {
      Expr key = expression();
      clause.order.emplace_back(std::move(key), !takes("ASC") && !takes("ASCENDING") &&
                                                    (takes("DESC") || takes("DESCENDING")));
    } while (takes(","));
  }
  if (takes("SKIP")) clause.skip = expression();
  if (takes("LIMIT")) clause.limit = expression();
  if (clause.kind == Clause::Kind::with) clause.where = where();
}

void Parser::merge(Clause& clause) {
  clause.kind = Clause::Kind::merge;
  clause.paths.push_back(path());
  while (takes("ON")) {
    const bool on_match = takes("MATCH");
    if (!on_match) expect("CREATE");
    if (!sees("SET")) expected("SET");
    set_items(on_match ? clause.on_match : clause.sets, false);
  }
}

void Parser::set_items(std::vector<SetItem>& items, bool removes) {
  using enum SetItem::Kind;
  do {
    ++at_;
    SetItem item{property, postfix(), {Kind::literal}};
    if (item.target.kind == Kind::has_labels) {
      item.kind = removes ? remove_labels : add_labels;
    } else if (item.target.kind != Kind::property &&
               (removes || item.target.kind != Kind::variable)) {
      syntax_error("UnexpectedSyntax", item.target.place, "this is neither a property nor a label",
                   "write n.name or n:Label");
    } else if (!removes) {
      if (item.target.kind == Kind::variable)
        item.kind = takes("+=") ? SetItem::Kind::merge : replace;
      if (item.kind != SetItem::Kind::merge) expect("=");
      item.value = expression();
    }
    items.push_back(std::move(item));
  } while (sees(","));
}

void Parser::call(Clause& clause) {
  if (sees("{"))
    unsupported(peek().place, "CALL with a subquery", "use WITH, or EXISTS { } and COUNT { }");
  clause.kind = Clause::Kind::call;
  clause.call = function_call();
  if (!takes("YIELD")) return;
  clause.star = takes("*");
  for (bool more = !clause.star; more; more = takes(",")) {
    const Place place = peek().place;
    const std::string column = variable();
    clause.items.push_back({{Kind::variable, place, column}, takes("AS") ? variable() : column});
  }
  clause.where = where();
}

}  // namespace varve::query
