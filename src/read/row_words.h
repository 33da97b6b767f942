// The words that a cell may use for an operation, or for an edge's direction.
#pragma once

#include <optional>
#include <string>

#include "storage/history/import_state.h"
#include "storage/util/text.h"

namespace varve::importing {

inline std::optional<storage::Events::Op> parse_op(std::string_view text) {
  using Op = storage::Events::Op;
  const std::string op = storage::lower_case(text);
  if (op == "add" || op == "a" || op == "+" || op == "1" || op == "+1") return Op::add;
  if (op == "update" || op == "u") return Op::update;
  if (op == "remove" || op == "delete" || op == "d" || op == "-" || op == "-1") return Op::remove;
  return std::nullopt;
}

inline constexpr const char* kOpHint =
    "use add, a, +, 1, +1; update, u; or remove, delete, d, -, -1";

inline constexpr const char* kNoDirection = "is neither Directed nor Undirected";
inline constexpr const char* kDirectionHint = "for edge types, name the column with --type";

/// True for directed.
inline std::optional<bool> parse_direction(std::string_view text) {
  const std::string word = storage::lower_case(text);
  return word == "directed" || word == "undirected" ? std::optional(word == "directed")
                                                    : std::nullopt;
}

}  // namespace varve::importing
