// What the GAS engine's templates need from the library. Not public.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>
#include "varve/detail/arc_view.h"
#include "varve/elements.h"
#include "varve/version.h"

namespace varve::detail {

struct VertexProbe;

/// What a program's init() may ask.
class VertexSource {
 public:
  std::vector<const Version*> versions;

  virtual ~VertexSource() = default;
  virtual Key key(Slot slot) const = 0;
  /// Narrows `alike` to the versions in which the vertex has the same labels and properties.
  virtual Vertex vertex(Slot slot, std::size_t version, VersionSet& alike) const = 0;
  /// By version.
  virtual std::vector<std::uint64_t> degrees(Slot slot, Direction direction) const = 0;
};

/// One version, or a group of them.
class GasGraph : public VertexSource {
 public:
  /// Out, then in. An undirected graph has the same arcs in both.
  std::array<Adjacency, 2> shared = {};
  std::array<VariedArcs, 2> varied = {};
  std::span<const VersionSet> sets;         ///< The first is that of all versions.
  std::span<const std::uint32_t> presence;  ///< A set, by slot.
  bool directed = true;
  double collapse = 0;
  std::size_t memory_bytes = 0;

  virtual std::optional<Slot> slot_of(const Key& key) const = 0;
  virtual std::span<const Slot> slots_by_key() = 0;

  /// Visits each row that some edge has, with an edge whose ends mean nothing.
  virtual void for_each_edge_row(
      const std::function<void(std::uint32_t row, const Edge&)>& visit) const = 0;
  /// Numbers for the edges, by direction. A vertex's start at its offset: those of its shared arcs,
  /// then those of its varied ones.
  struct EdgeNumbers {
    std::array<std::vector<std::uint64_t>, 2> offsets;
    std::array<std::vector<std::uint64_t>, 2> numbers;
    std::vector<std::uint32_t> rows;  ///< By number.
  };
  virtual EdgeNumbers number_edges() = 0;
  /// Requires number_edges().
  virtual bool in_key_order(Slot a, Slot b) const = 0;

  virtual std::size_t thread_count() const = 0;
  /// Calls `body(i)` for each i in [0, count), on all threads.
  virtual void parallel_tasks(std::size_t count,
                              const std::function<void(std::size_t)>& body) const = 0;
  /// Throws where the caller has cancelled.
  virtual void report_progress() const = 0;
  virtual void note_loss(double loss) = 0;
  /// Must wrap the callback for each version, in order.
  virtual void deliver(bool was_shared, const std::function<void()>& call_back) = 0;
};

}  // namespace varve::detail
