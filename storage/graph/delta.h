#pragma once

#include <optional>
#include <string_view>

#include "storage/graph/changes.h"
#include "storage/util/function_ref.h"
#include "varve/elements.h"

namespace varve::storage {

using VisitFact = FunctionRef<void(Ends, std::string_view record)>;

using VisitFound = FunctionRef<void(std::size_t position, std::string_view record)>;

/// Normalised Changes in a blob, searched in place. Swapping its two sides inverts it.
class Delta {
 public:
  struct FactList {
    Column<Ends> ends;
    Column<Row> rows;
  };
  struct Side {
    FactList vertices;
    FactList edges;
    Column<std::uint32_t> edges_by_target;  ///< Positions in `edges`.
  };

  explicit Delta(Blob blob);
  /// Requires normalised changes.
  static Blob encode(const Changes& changes);

  const Blob& blob() const { return blob_; }
  const Side& removed() const { return removed_; }
  const Side& added() const { return added_; }
  const RecordTable& records() const { return records_; }
  std::size_t size() const;

  std::optional<std::string_view> find_vertex(const Side& side, KeyId id) const;
  std::optional<std::string_view> find_edge(const Side& side, Ends ends,
                                            std::string_view identity) const;
  /// Visits the positions of those of the sorted ends that have an edge without a type or a key.
  void for_each_plain_edge(const Side& side, std::span<const Ends> ends, VisitFound visit) const;
  /// Visits each edge once that has `id` as its source (out), its target (in) or either.
  void for_each_edge_at(const Side& side, KeyId id, Direction direction, VisitFact visit) const;

  /// Adds this change, or its inverse, to the end of `changes`.
  void append_to(Changes& changes, bool inverted = false) const;

 private:
  Blob blob_;
  Side removed_;
  Side added_;
  RecordTable records_;
};

}  // namespace varve::storage
