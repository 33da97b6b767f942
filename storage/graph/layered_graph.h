#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "storage/graph/root.h"

namespace varve::storage {

/// A version as it is stored: a root, and deltas over it. Reads search each in place, so there is
/// nothing to build first. Immutable and thread-safe; the records it gives live as long as it does.
class LayeredGraph {
 public:
  using Layers = std::vector<std::shared_ptr<const Delta>>;
  struct Fact {
    Ends ends;
    std::string_view record;

    auto operator<=>(const Fact&) const = default;
  };

  /// The graph with nothing in it.
  explicit LayeredGraph(bool directed);
  /// `layers` are oldest first.
  explicit LayeredGraph(std::shared_ptr<const Root> root, Layers layers = {});

  bool directed() const { return root_->directed(); }

  std::optional<std::string_view> find_vertex(KeyId id) const;
  std::optional<std::string_view> find_edge(Ends ends, std::string_view identity) const;
  /// As Delta's, on all threads.
  void for_each_plain_edge(std::span<const Ends> ends, VisitFound visit) const;
  /// Takes out those of the sorted facts whose ends have an edge without a type or a key.
  void drop_present(Facts& edges) const;
  /// In the order of facts.
  std::vector<Fact> edges_at(KeyId id, Direction direction) const;

  /// Adds the root and the layers to `changes`; normalising them then leaves the whole graph.
  void append_to(Changes& changes, bool inverted = false) const;
  /// The whole graph, as sorted additions.
  Changes facts() const;
  /// The same without the edges.
  Changes vertex_facts() const;
  /// The blob of a Root that holds the whole graph.
  Blob as_root() const;

  /// The next version. Layers of like size are merged, which keeps their number logarithmic.
  LayeredGraph then(std::shared_ptr<const Delta> delta) const;
  /// The same graph, with its layers merged where that costs less than `lookups` through them all.
  LayeredGraph ready_for(std::size_t lookups) const;

 private:
  std::shared_ptr<const Root> root_;
  Layers layers_;
};

/// One delta with the effect of these, oldest first.
std::shared_ptr<const Delta> compose(std::span<const std::shared_ptr<const Delta>> deltas);

}  // namespace varve::storage
