#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "storage/files/hash_index.h"
#include "storage/graph/delta.h"
#include "varve/detail/adjacency.h"

namespace varve::storage {

using detail::Slot;

inline constexpr Slot kNoSlot = hash_index::kVacant;
inline std::optional<Slot> as_optional(Slot slot) {
  return slot != kNoSlot ? std::optional(slot) : std::nullopt;
}

/// A whole graph in a blob, as CSR. Its vertices take slots of their own, with hubs first.
class Root {
 public:
  /// Arcs by source, sorted by target and then by their records' bytes.
  struct Csr {
    Column<std::uint64_t> offsets;
    Column<Slot> targets;
    Column<Row> rows;
  };

  /// In its blob. The first three are the ids and a SlotIndex.
  static constexpr std::size_t kArrays = 12;

  explicit Root(Blob blob);

  bool directed() const { return !in_.offsets.empty(); }
  std::size_t vertex_count() const { return ids_.size(); }
  const Column<KeyId>& ids() const { return ids_; }
  const Column<Row>& vertex_rows() const { return vertex_rows_; }
  const RecordTable& records() const { return records_; }
  /// An undirected graph has one CSR, with each edge at both ends and a loop once.
  const Csr& out() const { return out_; }
  const Csr& in() const { return directed() ? in_ : out_; }

  /// Or kNoSlot. Inner loops use this one, since an optional passes through memory.
  Slot find_slot(KeyId id) const {
    if (id < slot_by_id_.size()) return slot_by_id_[id];
    return slot_by_hash_.empty() ? kNoSlot : slot_by_hash(id);
  }
  std::optional<Slot> slot_of(KeyId id) const { return as_optional(find_slot(id)); }

  /// These four are as Delta's.
  std::optional<std::string_view> find_vertex(KeyId id) const;
  std::optional<std::string_view> find_edge(Ends ends, std::string_view identity) const;
  void for_each_plain_edge(std::span<const Ends> ends, VisitFound visit) const;
  void for_each_edge_at(KeyId id, Direction direction, VisitFact visit) const;

  /// Adds the whole graph to `changes`, as added facts or else as removed ones.
  void append_to(Changes& changes, bool inverted = false) const;

 private:
  Slot slot_by_hash(KeyId id) const;

  Blob blob_;
  Column<KeyId> ids_;
  /// From ids to slots, one of the two: by position where the ids are dense, else by hash.
  Column<Slot> slot_by_id_;
  Column<Slot> slot_by_hash_;
  Column<Row> vertex_rows_;
  Csr out_;
  Csr in_;
  RecordTable records_;
};

}  // namespace varve::storage
