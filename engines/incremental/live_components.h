#pragma once

#include <map>
#include <vector>

#include "engines/algorithms/slot_result.h"
#include "engines/incremental/key_heaps.h"
#include "engines/incremental/leaders.h"
#include "engines/incremental/touched.h"

namespace varve::engines {

/// Components that are joined and split at the cost of the smaller side. A vertex's value is the
/// top of its component's heap, so a new smallest key relabels nothing.
class LiveComponents final : public VersionValues {
 public:
  using Part = std::uint32_t;

  explicit LiveComponents(GraphContext& context) : context_(context) {}

  void reset(const BigVector<VertexRef>& labels);
  /// Must come before a version's changes.
  void grow();
  void add_vertex(Slot v);
  /// Requires a vertex that is a component of its own.
  void remove_vertex(Slot v);
  void join(Slot a, Slot b) {
    if (part_of_[a] != part_of_[b]) join_parts(part_of_[a], part_of_[b]);
  }
  /// Requires some of the vertices of one component, and not all.
  Part split_off(std::span<const Slot> piece);
  Part part_of(Slot v) const { return part_of_[v]; }

  std::optional<Value> find(const Key& key) const override;
  void for_each(const VisitValue& visit) const override;
  std::vector<std::pair<Key, Value>> top(std::size_t count) const override;
  std::vector<Value> summary() const override;
  std::optional<std::vector<Key>> take_touched() const override;

  bool has(Part part) const { return part < parts_.size() && parts_[part].size > 0; }
  bool before(Part a, Part b) const { return keys_[parts_[a].top] > keys_[parts_[b].top]; }

 private:
  struct Members {
    Slot top = KeyHeaps::kEmpty;
    std::uint32_t size = 0;
  };

  void join_parts(Part a, Part b);
  Part new_part();
  void set_part(Part part, Members members);
  Value label(Slot v) const { return keys_[parts_[part_of_[v]].top].to_value(); }

  GraphContext& context_;
  std::span<const KeyView> keys_;
  BigVector<Part> part_of_;
  BigVector<Members> parts_;
  std::vector<Part> unused_;
  std::uint64_t count_ = 0;
  std::map<std::uint32_t, std::uint32_t> sizes_;  ///< How many have each size over 1.
  mutable KeyHeaps heaps_;
  mutable std::vector<Slot> members_;
  mutable Leaders<LiveComponents> leaders_{*this};
  mutable Touched touched_;
  mutable Touched renamed_parts_;
};

}  // namespace varve::engines
