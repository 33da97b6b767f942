#include <charconv>
#include <cmath>

#include "query/parser/parser.h"
#include "storage/util/text.h"

namespace varve::query {
namespace {

constexpr unsigned kDeepestNesting = 64;
constexpr unsigned kHighestExpression = 400;

struct OperatorWord {
  std::string_view word;
  Op op;
};

template <class... More>
std::vector<Expr> operands(More... more) {
  std::vector<Expr> all;
  (all.push_back(std::move(more)), ...);
  return all;
}

bool draws_at_random(const Expr& expr) {
  return (expr.kind == Expr::Kind::call && storage::lower_case(expr.name) == "rand") ||
         std::ranges::any_of(expr.args, draws_at_random);
}

}  // namespace

Expr Parser::made(Kind kind, Place start, std::vector<Expr> args, Op op) const {
  Expr whole{kind, since(start), {}, std::move(args), op};
  for (const Expr& arg : whole.args) whole.height = std::max(whole.height, arg.height + 1);
  // Each level of brackets may hold a subquery, whose own height is not counted here.
  if (whole.height > (depth_ <= 4 ? kHighestExpression : kHighestExpression / 8))
    over_limit(start, "the expression chains too many operators",
               "split it with WITH; the limit is 400, and 50 where it is nested over 4 deep");
  return whole;
}

Expr Parser::expression() {
  if (++depth_ > kDeepestNesting)
    over_limit(peek().place, "brackets are nested over 64 deep", "split the expression with WITH");
  Expr whole = joined(0);
  --depth_;
  return whole;
}

Expr Parser::joined(std::size_t level) {
  constexpr std::array<OperatorWord, 3> kJoins = {
      {{"OR", Op::any_of}, {"XOR", Op::one_of}, {"AND", Op::all_of}}};
  const Place start = peek().place;
  if (level == kJoins.size()) {
    std::size_t negations = 0;
    while (takes("NOT")) ++negations;
    Expr term = comparison();
    for (; negations > 0; --negations)
      term = made(Kind::operation, start, operands(std::move(term)), Op::negation);
    return term;
  }
  std::vector<Expr> terms;
  do terms.push_back(joined(level + 1));
  while (takes(kJoins.at(level).word));
  return terms.size() == 1 ? std::move(terms[0])
                           : made(Kind::operation, start, std::move(terms), kJoins.at(level).op);
}

Expr Parser::comparison() {
  constexpr std::array<OperatorWord, 7> kComparisons = {{{"=", Op::equal},
                                                         {"<>", Op::unequal},
                                                         {"!=", Op::unequal},
                                                         {"<", Op::less},
                                                         {"<=", Op::at_most},
                                                         {">", Op::greater},
                                                         {">=", Op::at_least}}};
  const auto next = [&] {
    return std::ranges::find_if(kComparisons,
                                [&](const OperatorWord& each) { return sees(each.word); });
  };
  const Place start = peek().place;
  Expr left = predicate();
  std::vector<Expr> links;
  for (const auto* found = next(); found != kComparisons.end(); found = next()) {
    ++at_;
    Expr right = predicate();
    // A term in the middle of a chain is copied, which nesting would repeat without end.
    const bool goes_on = next() != kComparisons.end();
    if (goes_on && right.height > 8)
      over_limit(right.place, "the middle of a chain of comparisons is nested over 8 deep",
                 "write the comparisons apart, with AND");
    if (goes_on && draws_at_random(right))
      unsupported(right.place, "rand() in the middle of a chain of comparisons",
                  "name it in a WITH first");
    const Place from = left.place;
    Expr middle = goes_on ? right : Expr();
    links.push_back(made(Kind::operation, from,
                         operands(std::exchange(left, std::move(middle)), std::move(right)),
                         found->op));
  }
  if (links.empty()) return left;
  return links.size() == 1 ? std::move(links[0])
                           : made(Kind::operation, start, std::move(links), Op::all_of);
}

Expr Parser::predicate() {
  constexpr std::array<OperatorWord, 5> kTests = {{{"STARTS", Op::starts_with},
                                                   {"ENDS", Op::ends_with},
                                                   {"CONTAINS", Op::contains},
                                                   {"=~", Op::matches},
                                                   {"IN", Op::in}}};
  const Place start = peek().place;
  for (Expr left = arithmetic(0);;) {
    if (takes("IS")) {
      const Op op = takes("NOT") ? Op::is_not_null : Op::is_null;
      expect("NULL");
      left = made(Kind::operation, start, operands(std::move(left)), op);
      continue;
    }
    const auto* found =
        std::ranges::find_if(kTests, [&](const OperatorWord& each) { return takes(each.word); });
    if (found == kTests.end()) return left;
    if (found->op == Op::starts_with || found->op == Op::ends_with) expect("WITH");
    Expr right = arithmetic(0);
    left = made(Kind::operation, start, operands(std::move(left), std::move(right)), found->op);
  }
}

Expr Parser::arithmetic(std::size_t level) {
  static const std::array<std::vector<OperatorWord>, 3> kLevels = {
      {{{"+", Op::add}, {"-", Op::subtract}},
       {{"*", Op::multiply}, {"/", Op::divide}, {"%", Op::modulo}},
       {{"^", Op::power}}}};
  if (level == kLevels.size()) return signed_term();
  const Place start = peek().place;
  for (Expr left = arithmetic(level + 1);;) {
    const auto found = std::ranges::find_if(
        kLevels.at(level), [&](const OperatorWord& each) { return takes(each.word); });
    if (found == kLevels.at(level).end()) return left;
    Expr right = arithmetic(level + 1);
    left = made(Kind::operation, start, operands(std::move(left), std::move(right)), found->op);
  }
}

Expr Parser::signed_term() {
  const Place start = peek().place;
  std::vector<Op> signs;
  const auto sees_negative = [&] {
    return sees("-") && (peek(1).kind == Token::Kind::integer || peek(1).kind == Token::Kind::real);
  };
  for (; (sees("-") || sees("+")) && !sees_negative(); ++at_)
    signs.push_back(sees("-") ? Op::minus : Op::plus);
  Expr term = takes("-") ? number(true) : postfix();
  for (; !signs.empty(); signs.pop_back())
    term = made(Kind::operation, start, operands(std::move(term)), signs.back());
  return term;
}

Expr Parser::subscript(Expr list) {
  const Place start = list.place;
  std::vector<Expr> args = operands(std::move(list), sees("..") ? Expr() : expression());
  const bool slices = takes("..");
  if (slices) args.push_back(sees("]") ? Expr() : expression());
  expect("]");
  return made(Kind::operation, start, std::move(args), slices ? Op::slice : Op::index);
}

Expr Parser::postfix() {
  const Place start = peek().place;
  Expr term = atom();
  while (sees(".") || sees("[")) {
    if (takes("[")) {
      term = subscript(std::move(term));
      continue;
    }
    ++at_;
    std::string property = name("a property's name");
    (term = made(Kind::property, start, operands(std::move(term)))).name = std::move(property);
  }
  if (term.kind == Kind::variable && sees("{"))
    unsupported(peek().place, "a map projection", "write a map, as in {name: n.name}");
  std::vector<std::string> labels;
  while (takes(":")) labels.push_back(name("a label"));
  if (!labels.empty())
    (term = made(Kind::has_labels, start, operands(std::move(term)))).names = std::move(labels);
  return term;
}

Expr Parser::number(bool negative) {
  const Token& token = tokens_[at_++];
  Expr whole{Kind::literal,
             {negative ? tokens_[at_ - 2].place.from : token.place.from, token.place.to}};
  const int base = token.text.starts_with("0x") || token.text.starts_with("0X") ? 16
                   : token.text.starts_with("0o")                               ? 8
                                                                                : 10;
  const std::string digits = (negative ? "-" : "") + token.text.substr(base == 10 ? 0 : 2);
  const char* const end = digits.data() + digits.size();
  double real = 0;
  std::int64_t integer = 0;
  const bool is_real = token.kind == Token::Kind::real;
  const auto [stop, failure] = is_real ? std::from_chars(digits.data(), end, real)
                                       : std::from_chars(digits.data(), end, integer, base);
  if (stop != end || failure == std::errc::invalid_argument ||
      (!is_real && base == 10 && token.text.size() > 1 && token.text[0] == '0'))
    syntax_error("InvalidNumberLiteral", token.place,
                 storage::in_quotes(token.text) + " is not a number",
                 "write it as in 7, 2.5, 0x1f or 0o17; a key such as 007 goes in quotes");
  if (failure != std::errc())
    syntax_error(is_real ? "FloatingPointOverflow" : "IntegerOverflow", token.place,
                 "this number does not fit 64 bits", "put it in quotes, as text");
  whole.literal = is_real ? Datum(real) : Datum(integer);
  return whole;
}

Expr Parser::atom() {
  const Token& token = peek();
  if (token.kind == Token::Kind::integer || token.kind == Token::Kind::real) return number(false);
  if (token.kind == Token::Kind::parameter)
    return ++at_, Expr{Kind::parameter, token.place, token.text};
  if (token.kind == Token::Kind::text)
    return ++at_, Expr{.kind = Kind::literal, .place = token.place, .literal = token.text};
  if (sees_name()) return word_atom();
  if (sees("[")) return list();
  if (sees("{")) return map();
  if (sees_pattern(0)) return pattern_query(Kind::pattern, {path()}, token.place);
  if (!takes("(")) expected("a value");
  Expr inner = expression();
  expect(")");
  return inner;
}

Expr Parser::word_atom() {
  const Place start = peek().place;
  if (takes("NULL")) return {Kind::literal, start};
  if (const bool truth = takes("TRUE"); truth || takes("FALSE"))
    return {.kind = Kind::literal, .place = start, .literal = truth};
  if (takes("CASE")) return choice();
  if ((sees("EXISTS") || sees("COUNT")) && sees("{", 1)) return subquery();
  if (sees("REDUCE") && sees("(", 1)) return reduce();
  if (sees("COUNT") && sees("(", 1) && sees("*", 2)) {
    at_ += 3;
    expect(")");
    return {Kind::count_all, since(start)};
  }
  if ((sees("SHORTESTPATH") || sees("ALLSHORTESTPATHS")) && sees("(", 1))
    unsupported(start, "a shortest path outside MATCH", "write MATCH p = shortestPath(...)");
  if ((sees("ALL") || sees("ANY") || sees("NONE") || sees("SINGLE")) && sees("(", 1)) {
    const std::string quantifier = storage::lower_case(peek().text);
    at_ += 2;
    Expr whole = comprehension(start);
    if (!whole.args[1] || whole.args[2])
      syntax_error("UnexpectedSyntax", whole.place, "a quantifier takes a WHERE, and nothing else",
                   "write it as in all(x IN list WHERE x > 0)");
    expect(")");
    whole.name = quantifier;
    whole.place = since(start);
    return whole;
  }
  std::size_t ahead = 1;
  while (ahead < 8 && sees(".", ahead) && sees_name(ahead + 1)) ahead += 2;
  return sees("(", ahead) ? function_call() : Expr{Kind::variable, start, variable()};
}

Expr Parser::function_call() {
  const Place start = peek().place;
  std::string whole_name = name("a name");
  while (takes(".")) whole_name += "." + name("a name");
  if (!takes("(")) return {Kind::variable, since(start), whole_name};
  const bool distinct = takes("DISTINCT");
  std::vector<Expr> args;
  for (bool more = !sees(")"); more; more = takes(",")) args.push_back(expression());
  expect(")");
  Expr whole = made(Kind::call, start, std::move(args));
  whole.name = std::move(whole_name);
  whole.distinct = distinct;
  return whole;
}

Expr Parser::subquery() {
  const Place start = peek().place;
  const Kind kind = sees("EXISTS") ? Kind::exists : Kind::count;
  at_ += 2;
  Expr whole{kind};
  if (sees("(") || sees("=", 1))
    whole = pattern_query(kind, paths(), start);
  else
    whole.query = std::make_shared<Query>(query());
  expect("}");
  whole.place = since(start);
  return whole;
}

Expr Parser::comprehension(Place start) {
  std::string item = variable();
  expect("IN");
  Expr items = expression();
  Expr test = where();
  Expr whole =
      made(Kind::comprehension, start,
           operands(std::move(items), std::move(test), takes("|") ? expression() : Expr()));
  whole.names = {std::move(item)};
  return whole;
}

Expr Parser::reduce() {
  const Place start = peek().place;
  at_ += 2;
  std::string total = variable();
  expect("=");
  Expr first = expression();
  expect(",");
  Expr loop = comprehension(start);
  if (loop.args[1] || !loop.args[2]) expected("'|' and a step");
  expect(")");
  Expr whole = made(Kind::reduce, start,
                    operands(std::move(first), std::move(loop.args[0]), std::move(loop.args[2])));
  whole.names = {std::move(total), loop.names[0]};
  return whole;
}

bool Parser::is_comprehension() const {
  for (std::size_t ahead = 1; ahead < closing(0); ++ahead) {
    if (sees(",", ahead)) return false;
    if (sees("|", ahead) || sees("WHERE", ahead)) return true;
    if (peek(ahead).partner != 0) ahead = closing(ahead);
  }
  return peek(1).kind == Token::Kind::word && sees("IN", 2) && !sees("NULL", 1) &&
         !sees("TRUE", 1) && !sees("FALSE", 1);
}

Expr Parser::list() {
  const Place start = peek().place;
  const bool of_pattern = sees_pattern(sees_name(1) && sees("=", 2) ? 3 : 1);
  const bool comprehends = (of_pattern || sees("IN", 2)) && is_comprehension();
  ++at_;
  Expr whole;
  if (comprehends) {
    whole = of_pattern ? pattern_query(Kind::collect, {path()}, start) : comprehension(start);
  } else {
    std::vector<Expr> items;
    for (bool more = !sees("]"); more; more = takes(",")) items.push_back(expression());
    whole = made(Kind::list, start, std::move(items));
  }
  expect("]");
  whole.place = since(start);
  return whole;
}

Expr Parser::map() {
  const Place start = tokens_[at_++].place;
  std::vector<std::string> names;
  std::vector<Expr> values;
  for (bool more = !sees("}"); more; more = takes(",")) {
    names.push_back(name("a name"));
    expect(":");
    values.push_back(expression());
  }
  expect("}");
  Expr whole = made(Kind::map, start, std::move(values));
  whole.names = std::move(names);
  return whole;
}

Expr Parser::choice() {
  const Place start = tokens_[at_ - 1].place;
  std::vector<Expr> args = operands(sees("WHEN") ? Expr() : expression(), Expr());
  do {
    expect("WHEN");
    args.push_back(expression());
    expect("THEN");
    args.push_back(expression());
  } while (sees("WHEN"));
  if (takes("ELSE")) args[1] = expression();
  expect("END");
  return made(Kind::choice, start, std::move(args));
}

}  // namespace varve::query
