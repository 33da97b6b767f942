// Queries. docs/query.md has the language.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <span>
#include <variant>
#include <vector>

#include "varve/elements.h"
#include "varve/merge.h"
#include "varve/progress.h"
#include "varve/version.h"

namespace varve {

/// It has one vertex more than it has edges.
struct Path {
  std::vector<Vertex> vertices;
  std::vector<Edge> edges;
  bool operator==(const Path&) const = default;
};

/// What a query takes or gives. Null is an absent Value, and a date is its text. In a result, a
/// list is always a Cell::List.
struct Cell {
  using List = std::vector<Cell>;
  using Map = std::map<std::string, Cell, std::less<>>;

  Cell() = default;
  template <std::convertible_to<Value> T>
  Cell(T value) : data(Value(std::move(value))) {}
  Cell(List items) : data(std::move(items)) {}
  Cell(Map members) : data(std::move(members)) {}
  Cell(Vertex vertex) : data(std::move(vertex)) {}
  Cell(Edge edge) : data(std::move(edge)) {}
  Cell(Path path) : data(std::move(path)) {}

  /// Throws where the cell holds something else.
  const Value& value() const;
  /// As a query would write it: 'ann', [1, 2], (:Person {_key: 'ann'}).
  std::string to_string() const;
  std::string to_json() const;
  bool operator==(const Cell&) const = default;

  std::variant<Value, List, Map, Vertex, Edge, Path> data;
};

struct QueryOptions {
  /// The values of $name. They hold no vertices, edges or paths.
  Cell::Map parameters = {};
  /// One revision to read, or a range: each row then starts with its version and time. A query that
  /// writes takes neither.
  std::string at = {};
  std::string over = {};
  /// Its branch is also the one that is read. The message is by default the query.
  WriteOptions write = {};

  /// Past either, the query throws ErrorKind::limit. A timeout of 0 means none; a memory of 0 means
  /// half of the machine's, and at most 4 GiB.
  std::chrono::milliseconds timeout = {};
  std::size_t memory_bytes = 0;
  ProgressCallback progress = {};

  /// If given, the first gets the columns before any row, and the second each row in place of the
  /// result.
  std::function<void(const std::vector<std::string>&)> on_columns = {};
  std::function<void(std::span<const Cell>)> on_row = {};
};

struct QueryResult {
  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows;
  std::optional<Version> committed = {};  ///< Absent where nothing changed.
  /// On names that the database has never had.
  std::vector<std::string> notes = {};
};

}  // namespace varve
