#pragma once

#include <optional>
#include <string_view>

#include <simdjson.h>

#include "varve/value.h"

namespace varve::io {

/// Nothing for what is no value: an object that is not a tag, a list that is not flat or holds
/// null, or an integer past 64 bits.
std::optional<Value> json_value(simdjson::dom::element value);
/// The same for text, which need not be JSON. Thread-safe.
std::optional<Value> parse_json_value(std::string_view text);

/// Throws ErrorKind::bad_input unless the line is one object. That lasts until the parser's next
/// use.
simdjson::dom::object parse_json_object(simdjson::dom::parser& parser, std::string_view line);

}  // namespace varve::io
