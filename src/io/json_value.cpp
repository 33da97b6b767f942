#include "src/io/json_value.h"

#include <cmath>

#include <fmt/format.h>

#include "storage/util/text.h"

namespace varve::io {
namespace {

using simdjson::dom::element_type;

std::optional<Value> tagged_value(simdjson::dom::element value) {
  std::string_view text;
  if (value.get_object().size() != 1) return std::nullopt;
  if (value["$timestamp"].get(text) == simdjson::SUCCESS) {
    if (const auto time = Timestamp::parse(text)) return *time;
  } else if (value["$double"].get(text) == simdjson::SUCCESS) {
    if (text == "NaN") return std::nan("");
    if (text == "Infinity" || text == "-Infinity") return text == "Infinity" ? HUGE_VAL : -HUGE_VAL;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Value> json_value(simdjson::dom::element value) {
  switch (value.type()) {
    case element_type::NULL_VALUE: return Value();
    case element_type::BOOL: return value.get_bool().value();
    case element_type::INT64: return value.get_int64().value();
    case element_type::DOUBLE: return value.get_double().value();
    case element_type::STRING: return value.get_string().value();
    case element_type::OBJECT: return tagged_value(value);
    case element_type::UINT64: return std::nullopt;
    case element_type::ARRAY: break;
  }
  Value::List items;
  for (const simdjson::dom::element item : value.get_array()) {
    auto made = item.is_array() || item.is_null() ? std::nullopt : json_value(item);
    if (!made) return std::nullopt;
    items.push_back(std::move(*made));
  }
  return items;
}

std::optional<Value> parse_json_value(std::string_view text) {
  thread_local simdjson::dom::parser parser;
  simdjson::dom::element value;
  if (text.empty() || parser.parse(text.data(), text.size()).get(value) != simdjson::SUCCESS)
    return std::nullopt;
  return json_value(value);
}

simdjson::dom::object parse_json_object(simdjson::dom::parser& parser, std::string_view line) {
  storage::require_utf8(line, "the row");
  simdjson::dom::object object;
  const auto failure = parser.parse(line.data(), line.size()).get(object);
  if (failure == simdjson::SUCCESS) return object;
  throw Error(failure == simdjson::DEPTH_ERROR ? ErrorKind::limit : ErrorKind::bad_input,
              fmt::format("{} is not a JSON object: {}", storage::in_quotes(line),
                          simdjson::error_message(failure)),
              failure == simdjson::NUMBER_ERROR ? "put an integer past 64 bits in quotes"
                                                : "write each row as one object, on one line");
}

}  // namespace varve::io
