#include "src/io/json_cell.h"

#include "src/io/json_value.h"

namespace varve::io {
namespace {

Cell cell_of(simdjson::dom::element value) {
  if (auto plain = json_value(value)) return std::move(*plain);
  if (value.is_array()) {
    Cell::List items;
    for (const simdjson::dom::element item : value.get_array()) items.push_back(cell_of(item));
    return items;
  }
  if (!value.is_object()) return simdjson::minify(value);
  Cell::Map members;
  for (const auto [name, member] : value.get_object()) members[std::string(name)] = cell_of(member);
  return members;
}

}  // namespace

std::optional<Cell> parse_json_cell(std::string_view text) {
  simdjson::dom::parser parser;
  simdjson::dom::element value;
  if (text.empty() || parser.allocate(text.size(), 100) != simdjson::SUCCESS ||
      parser.parse(text.data(), text.size()).get(value) != simdjson::SUCCESS)
    return std::nullopt;
  return cell_of(value);
}

}  // namespace varve::io
