#pragma once

#include <memory>
#include <span>
#include "storage/dictionary/dictionary.h"
#include "storage/hybrid/version_cursor.h"
#include "storage/util/parallel.h"
#include "varve/algorithms.h"
#include "varve/detail/arc_view.h"

namespace varve::engines {

using detail::ArcView;
using storage::BigVector;
using storage::HybridGraph;
using storage::KeyView;
using storage::Slot;

/// The arcs that a kernel reads.
struct GraphView {
  ArcView out;
  ArcView in;
  Slot slots = 0;
  bool directed = true;
  std::uint64_t rough_arcs = 0;  ///< For choosing a strategy. An undirected edge is two.
};

/// An edge property, and the values that an algorithm can take.
struct WeightRule {
  std::string property;
  /// Sums and quotients of them must stay finite and precise.
  bool bounded = false;

  bool operator==(const WeightRule&) const = default;
};

/// The version that an algorithm runs on, with what is derived from it on first use. That stays
/// cached from one version to the next, for as long as the slots do.
class GraphContext {
 public:
  /// The names must cover each version that it is pointed at.
  explicit GraphContext(std::shared_ptr<const storage::Names> names) : names_(std::move(names)) {}

  /// Each holds until the graph next changes.
  void follow(const storage::VersionCursor& cursor);
  void point_at(const HybridGraph& graph, const Version& version, ArcView out, ArcView in);

  /// Must follow a move to a graph whose slots and rows are numbered anew.
  void forget_slots();
  /// Names that cover later versions too.
  void take_names(std::shared_ptr<const storage::Names> names);

  /// For its vertices and records. Its arcs may be only a part of the view's.
  const HybridGraph& graph() const { return *graph_; }
  const GraphView& view() const { return view_; }
  const Version& version() const { return *version_; }
  const storage::Names& names() const { return *names_; }

  /// Nothing where the version lacks the vertex.
  std::optional<Slot> find(const Key& key) const;
  /// The same for a vertex that may be absent.
  std::optional<Slot> slot_of(const Key& key) const;
  KeyView key(Slot slot) const { return names_->keys[graph().id_of(slot)]; }
  std::span<const KeyView> keys();
  /// All slots, those of absent vertices too.
  std::span<const Slot> slots_by_key();

  /// By row, with 1 where the property is absent. Throws where an edge of the view breaks the rule.
  std::span<const double> weights(const WeightRule& rule);

 private:
  void check_weights() const;

  std::shared_ptr<const storage::Names> names_;
  const HybridGraph* graph_ = nullptr;
  const Version* version_ = nullptr;
  GraphView view_;
  std::uint64_t epoch_ = 0;
  BigVector<KeyView> keys_;
  std::vector<std::shared_ptr<const storage::Names>>
      older_names_;  ///< They hold the text of keys_.

  BigVector<Slot> slots_by_key_;
  WeightRule weight_rule_;
  BigVector<double> weights_;  ///< NaN for a value that is no weight.
  bool has_bad_weight_ = false;
};

}  // namespace varve::engines
