#include "query/parser/parser.h"

#include <algorithm>

#include <fmt/format.h>

#include "storage/util/text.h"

namespace varve::query {

bool Parser::sees(std::string_view word, std::size_t ahead) const {
  const Token& token = peek(ahead);
  const auto upper = [](char c) {
    return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  };
  return (token.kind == Token::Kind::word || token.kind == Token::Kind::mark) &&
         std::ranges::equal(token.text, word, {}, upper);
}

bool Parser::sees_name(std::size_t ahead) const {
  return peek(ahead).kind == Token::Kind::word || peek(ahead).kind == Token::Kind::quoted_name;
}

bool Parser::takes(std::string_view word) { return sees(word) && (++at_, true); }

void Parser::expect(std::string_view word) {
  if (!takes(word)) expected(storage::in_quotes(word));
}

void Parser::expected(const std::string& what) const {
  static const std::vector<std::string> kKeywords = {
      "MATCH", "OPTIONAL", "WHERE",  "WITH",  "UNWIND", "RETURN", "ORDER",  "LIMIT",
      "SKIP",  "UNION",    "CREATE", "MERGE", "DELETE", "DETACH", "REMOVE", "YIELD"};
  const Token& token = peek();
  const std::string found =
      token.kind == Token::Kind::end
          ? "the query ends"
          : "found " + storage::in_quotes(
                           text_.substr(token.place.from, token.place.to - token.place.from));
  const std::string usual =
      "a query reads as in: MATCH (a)-[r]->(b) WHERE a.age > 30 RETURN key(b) LIMIT 10";
  syntax_error(
      "UnexpectedSyntax", token.place, fmt::format("expected {}, but {}", what, found),
      token.kind == Token::Kind::word ? storage::suggest(token.text, kKeywords, usual) : usual);
}

std::string Parser::name(const char* what) {
  if (!sees_name()) expected(what);
  return tokens_[at_++].text;
}

std::string Parser::variable() {
  if (peek().text.empty()) expected("a variable");
  return name("a variable");
}

Query Parser::statement() {
  const bool explain = takes("EXPLAIN");
  Query whole = query();
  whole.explain = explain;
  if (takes(";") && peek().kind != Token::Kind::end)
    unsupported(peek().place, "a second statement",
                "give them one at a time, or pipe them into 'varve shell'");
  if (peek().kind != Token::Kind::end) expected("another clause, or the end");
  return whole;
}

Query parse(std::string_view text) { return Parser(text).statement(); }

}  // namespace varve::query
