#include "query/parser/tokens.h"

#include <charconv>

#include <tao/pegtl.hpp>

#include "storage/util/text.h"

namespace varve::query {
namespace {

namespace peg = tao::pegtl;

struct LineComment : peg::seq<peg::two<'/'>, peg::until<peg::eolf>> {};
struct BlockComment : peg::seq<peg::string<'/', '*'>, peg::until<peg::string<'*', '/'>>> {};
struct Gap
    : peg::star<peg::sor<peg::space, peg::utf8::one<0xa0, 0xfeff>, LineComment, BlockComment>> {};
/// Past ASCII all but the punctuation and the arrows count as letters.
struct Letter : peg::sor<peg::identifier_first, peg::utf8::ranges<0xc0, 0x1fff, 0x2c00, 0x10ffff>> {
};
struct Word : peg::seq<Letter, peg::star<peg::sor<Letter, peg::digit>>> {};
struct QuotedName : peg::plus<peg::one<'`'>, peg::until<peg::one<'`'>>> {};
struct Exponent
    : peg::seq<peg::one<'e', 'E'>, peg::opt<peg::one<'+', '-'>>, peg::plus<peg::digit>> {};
struct RealNumber
    : peg::sor<
          peg::seq<peg::star<peg::digit>, peg::one<'.'>, peg::plus<peg::digit>, peg::opt<Exponent>>,
          peg::seq<peg::plus<peg::digit>, Exponent>> {};
struct WholeNumber : peg::seq<peg::digit, peg::star<peg::identifier_other>> {};
template <char kQuote>
struct InQuotes
    : peg::seq<peg::one<kQuote>, peg::until<peg::one<kQuote>, peg::opt<peg::one<'\\'>>, peg::any>> {
};
struct QuotedText : peg::sor<InQuotes<'\''>, InQuotes<'"'>> {};
struct ParameterName : peg::seq<peg::one<'$'>, peg::sor<Word, QuotedName, peg::plus<peg::digit>>> {
};
struct Unclosed : peg::sor<peg::one<'\'', '"', '`'>, peg::string<'/', '*'>> {};
struct Mark : peg::sor<peg::two<'.'>, peg::string<'<', '>'>, peg::string<'!', '='>,
                       peg::string<'<', '='>, peg::string<'>', '='>, peg::string<'=', '~'>,
                       peg::string<'+', '='>, peg::utf8::any, peg::any> {};

class Lexer {
 public:
  explicit Lexer(std::string_view text) : text_(text), input_(text.data(), text.size(), "") {}

  /// Its text is not filled in. An unclosed quote or comment is an end that is not empty.
  Token next() {
    takes<Gap>();
    const std::uint32_t from = offset();
    const Token::Kind kind = take_token();
    return {kind, {from, offset()}};
  }

 private:
  Token::Kind take_token() {
    using Kind = Token::Kind;
    if (input_.empty()) return Kind::end;
    if (takes<Word>()) return Kind::word;
    if (takes<QuotedName>()) return Kind::quoted_name;
    if (takes<RealNumber>()) return Kind::real;
    if (takes<WholeNumber>()) return Kind::integer;
    if (takes<QuotedText>()) return Kind::text;
    if (takes<ParameterName>()) return Kind::parameter;
    if (takes<Unclosed>()) return Kind::end;
    takes<Mark>();
    return Kind::mark;
  }

  template <class Rule>
  bool takes() {
    return peg::parse<Rule, peg::nothing, peg::normal, peg::apply_mode::nothing,
                      peg::rewind_mode::required>(input_);
  }
  std::uint32_t offset() const {
    return static_cast<std::uint32_t>(input_.current() - text_.data());
  }

  std::string_view text_;
  peg::memory_input<peg::tracking_mode::lazy> input_;
};

std::string unquoted_name(std::string_view name) {
  if (!name.starts_with('`')) return std::string(name);
  std::string plain;
  for (std::size_t i = 1; i + 1 < name.size(); i += name[i] == '`' ? 2 : 1) plain += name[i];
  return plain;
}

/// `rest` starts after a backslash, with u or U.
unsigned take_code_point(std::string_view& rest, Place place) {
  const std::size_t digits = rest[0] == 'u' ? 4 : 8;
  unsigned code = 0;
  if (rest.size() <= digits ||
      std::from_chars(rest.data() + 1, rest.data() + 1 + digits, code, 16).ptr !=
          rest.data() + 1 + digits)
    syntax_error("InvalidUnicodeLiteral", place, "this has an escape that names no character",
                 "write \\u and four hex digits");
  rest.remove_prefix(1 + digits);
  return code;
}

std::string unescaped(std::string_view rest, Place place) {
  constexpr std::string_view kLetters = "tbnrf\\'\"`";
  constexpr std::string_view kMeanings = "\t\b\n\r\f\\'\"`";
  std::string text;
  for (std::size_t slash = 0; (slash = rest.find('\\')) != std::string_view::npos;) {
    text += rest.substr(0, slash);
    rest.remove_prefix(slash + 1);
    if (const std::size_t known = kLetters.find(rest[0]); known != std::string_view::npos) {
      text += kMeanings[known];
      rest.remove_prefix(1);
    } else if (rest[0] == 'u' || rest[0] == 'U') {
      unsigned code = take_code_point(rest, place);
      if (code >> 10 == 0xd800 >> 10 && rest.starts_with("\\u"))
        code = 0x10000 + ((code & 0x3ff) << 10) +
               (take_code_point(rest = rest.substr(1), place) & 0x3ff);
      if (!storage::append_utf8(text, code))
        syntax_error("InvalidUnicodeLiteral", place, "this has an escape that names no character",
                     "check its digits");
    } else {
      text += '\\';  // As in a regular expression.
    }
  }
  return text += rest;
}

void fill_text(Token& token, std::string_view text) {
  using Kind = Token::Kind;
  const std::string_view typed = text.substr(token.place.from, token.place.to - token.place.from);
  if (token.kind == Kind::end && !typed.empty())
    syntax_error("UnexpectedSyntax", token.place, "this is never closed", "add its other end");
  if (token.kind == Kind::mark && static_cast<unsigned char>(typed[0]) >= 0x80)
    syntax_error("InvalidUnicodeCharacter", token.place,
                 storage::in_quotes(typed) + " means nothing here", "use plain quotes and dashes");
  token.text = token.kind == Kind::text
                   ? unescaped(typed.substr(1, typed.size() - 2), token.place)
                   : unquoted_name(typed.substr(token.kind == Kind::parameter));
}

}  // namespace

std::vector<Token> tokenize(std::string_view text) {
  if (text.size() > kLongestQuery)
    over_limit({}, "the query is longer than 16 MiB", "pass its data as parameters, or import it");
  storage::require_utf8(text, "the query");
  std::vector<Token> tokens;
  std::vector<std::size_t> open;
  Lexer lexer(text);
  do {
    Token& token = tokens.emplace_back(lexer.next());
    fill_text(token, text);
    if (token.kind != Token::Kind::mark) continue;
    if (token.text.find_first_of("([{") == 0) open.push_back(tokens.size() - 1);
    if (token.text.find_first_of(")]}") != 0 || open.empty()) continue;
    tokens[open.back()].partner = tokens.size() - 1;
    open.pop_back();
  } while (tokens.back().kind != Token::Kind::end);
  for (const std::size_t unclosed : open) tokens[unclosed].partner = tokens.size() - 1;
  return tokens;
}

std::optional<std::size_t> statement_length(std::string_view text) {
  Lexer lexer(text);
  for (Token token = lexer.next(); token.kind != Token::Kind::end; token = lexer.next()) {
    if (text[token.place.from] == ';') return token.place.to;
  }
  return std::nullopt;
}

bool has_tokens(std::string_view text) { return Lexer(text).next().place.from < text.size(); }

}  // namespace varve::query
