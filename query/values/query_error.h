#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "varve/error.h"

namespace varve::query {

/// Bytes of the query's text.
struct Place {
  std::uint32_t from = 0;
  std::uint32_t to = 0;
};

/// A fault of a query. Its code is a class and a detail in the words of the openCypher TCK, such as
/// "SyntaxError: UndefinedVariable".
struct QueryError : Error {
  QueryError(std::string its_code, const std::string& message, std::string hint,
             std::optional<Place> at = {}, ErrorKind kind = ErrorKind::bad_input)
      : Error(kind, message, std::move(hint)), code(std::move(its_code)), place(at) {}

  std::string code;
  std::optional<Place> place;
  bool while_running = false;
};

[[noreturn]] inline void syntax_error(const char* detail, Place place, const std::string& message,
                                      std::string hint) {
  throw QueryError(std::string("SyntaxError: ") + detail, message, std::move(hint), place);
}

[[noreturn]] inline void unsupported(
    std::optional<Place> place, const std::string& what,
    std::string hint = "the manual's page on queries lists what is") {
  throw QueryError("Unsupported", what + " is not supported", std::move(hint), place,
                   ErrorKind::unsupported);
}

[[noreturn]] inline void over_limit(std::optional<Place> place, const std::string& message,
                                    std::string hint) {
  throw QueryError("Limit", message, std::move(hint), place, ErrorKind::limit);
}

}  // namespace varve::query
