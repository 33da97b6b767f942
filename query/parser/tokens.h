#pragma once

#include <string>
#include <vector>

#include "query/values/query_error.h"

namespace varve::query {

struct Token {
  enum class Kind { end, word, quoted_name, integer, real, text, parameter, mark };

  Kind kind = Kind::end;
  Place place;
  std::string text = {};    ///< Without quotes or escapes.
  std::size_t partner = 0;  ///< For an opening bracket: the token that closes it, or else the end.
};

inline constexpr std::size_t kLongestQuery = std::size_t{16} << 20;

/// The last is the end.
std::vector<Token> tokenize(std::string_view text);

/// Up to and with the first `;` outside quotes and comments, if there is one.
std::optional<std::size_t> statement_length(std::string_view text);
bool has_tokens(std::string_view text);

}  // namespace varve::query
