// One vertex or edge, whatever its record is, and its spelling for users.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/dictionary/dictionary.h"
#include "storage/graph/layered_graph.h"
#include "varve/diff.h"

namespace varve::storage {

/// An element's record, or nothing where it does not exist.
using RecordView = std::optional<std::string_view>;

/// Orders vertices first, and then as facts do.
struct Element {
  bool is_edge = false;
  Ends ends = 0;
  std::string identity = {};

  static Element vertex(KeyId id) { return {false, id}; }
  static Element edge(Ends ends, std::string_view record);

  RecordView find_in(const LayeredGraph& graph) const;

  auto operator<=>(const Element&) const = default;
};

/// Visits what normalised changes do to each element, in order.
void for_each_changed_element(
    const Changes& changes,
    FunctionRef<void(const Element&, RecordView before, RecordView after)> visit);

/// Adds the facts that take an element from one record to another.
void add_change(Changes& changes, const Element& element, RecordView before, RecordView after);

/// A row with the element's ends, type and key filled in.
Change name_of(const Element& element, const Names& names, bool directed);
Change name_of_edge(KeyView source, KeyView target, std::string_view record, const Names& names);
/// For a message: "the vertex 'ann'", or "the edge 'ann' to 'bob' of type 'PAYS'".
std::string describe(const Change& name);
/// In the order of a diff: vertices, then edges, each by key.
bool precedes(const Change& a, const Change& b);

/// The rows of a diff for one element, each a copy of `name` with the rest filled in.
std::vector<Change> rows_between(Change name, RecordView before, RecordView after,
                                 const Names& names);

}  // namespace varve::storage
