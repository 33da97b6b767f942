// The names that people and other programs give to columns.
#pragma once

#include <span>
#include <string>

#include "src/read/layout.h"

namespace varve::importing {

enum class Usual { source, target, vertex_key, labels };

/// The column that has the most usual name for it, whatever its case, spaces and underscores.
Layout::Column find_usual(std::span<const std::string> names, Usual role);
/// Whether a row is a header by its names alone.
bool has_usual_names(std::span<const std::string> names, FileKind kind);

/// A header cell as Neo4j and Neptune write them: "age:int", "~from", "id:ID(Person)", ":TYPE".
struct MarkedName {
  enum class Role { none, id, start, end, type, labels, ignored };

  explicit MarkedName(const std::string& cell);

  std::string name;
  Role role = Role::none;
  std::string id_space;
  std::optional<io::DeclaredType> type;
};

bool is_number(std::string_view cell);
bool is_number_or_time(std::string_view cell);

template <class Test>
bool nearly_all(std::span<const std::string_view> cells, const Test& test) {
  return !cells.empty() &&
         static_cast<std::size_t>(std::ranges::count_if(cells, test)) * 10 >= cells.size() * 9;
}

}  // namespace varve::importing
