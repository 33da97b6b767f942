#pragma once

#include <span>

#include "query/parser/ast.h"
#include "query/parser/tokens.h"

namespace varve::query {

/// Recursive descent that never goes back: where `(` or `[` could start two things, it looks past
/// the closing bracket. So time is linear, and an error names the very token.
class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text), tokens_(tokenize(text)) {}
  Query statement();

 private:
  using Kind = Expr::Kind;

  // parser.cpp
  const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }
  /// A mark, or a keyword in any case.
  bool sees(std::string_view word, std::size_t ahead = 0) const;
  bool sees_name(std::size_t ahead = 0) const;
  bool takes(std::string_view word);
  void expect(std::string_view word);
  [[noreturn]] void expected(const std::string& what) const;
  std::string name(const char* what);
  std::string variable();
  Place since(Place start) const { return {start.from, tokens_[at_ - 1].place.to}; }
  /// How far ahead the bracket that is so far ahead closes.
  std::size_t closing(std::size_t ahead) const { return peek(ahead).partner - at_; }

  // clauses.cpp
  Query query();
  std::optional<Clause> clause();
  void projection(Clause& clause);
  void call(Clause& clause);
  void merge(Clause& clause);
  void set_items(std::vector<SetItem>& items, bool removes);
  Expr where();

  // patterns.cpp
  bool sees_pattern(std::size_t ahead) const;
  std::vector<PathPattern> paths();
  PathPattern path();
  NodePattern node();
  RelPattern rel();
  Hops hops();
  Expr properties();
  Expr as_of();
  Expr pattern_query(Kind kind, std::vector<PathPattern> paths, Place start);

  // expressions.cpp
  Expr expression();
  Expr made(Kind kind, Place start, std::vector<Expr> args, Op op = Op::any_of) const;
  Expr joined(std::size_t level);
  Expr comparison();
  Expr predicate();
  Expr arithmetic(std::size_t level);
  Expr signed_term();
  Expr postfix();
  Expr subscript(Expr list);
  Expr atom();
  Expr word_atom();
  Expr number(bool negative);
  Expr list();
  Expr map();
  Expr choice();
  Expr comprehension(Place start);
  Expr reduce();
  Expr function_call();
  Expr subquery();
  bool is_comprehension() const;

  std::string_view text_;
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  unsigned depth_ = 0;
};

}  // namespace varve::query
