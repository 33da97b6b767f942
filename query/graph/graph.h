#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "query/graph/open_graph.h"
#include "query/values/datum.h"
#include "storage/api/transaction_state.h"

namespace varve::query {

/// A label, a type or a property's name, with its symbol if the database has it.
struct Name {
  std::string text;
  storage::Symbol symbol = storage::kNoKey;
};

/// The graph that a query sees: a version read in place, under the edits that were made since. The
/// const members are thread-safe. Those that read a deleted element's labels or properties throw.
class Graph {
 public:
  explicit Graph(std::shared_ptr<OpenGraph> open);
  Graph(const Graph&) = delete;

  /// Requires that it has no edits.
  void move_to(const storage::VersionRecord& version);
  const OpenGraph& open() const { return *open_; }
  bool directed() const { return directed_; }
  bool is_edited() const { return !vertices_.empty() || !edges_.empty(); }

  Slot slot_count() const { return stored_slots_ + created_slots_; }
  bool has(Slot v) const { return vertices_.empty() ? stored_->present(v) : has_among_edits(v); }
  bool has(Rel rel) const;
  std::optional<Slot> find(storage::KeyView key) const;
  storage::KeyView key(Slot v) const;
  /// Equal for one vertex in any version.
  std::uint64_t id_of(Slot v) const;
  std::uint64_t hash(Rel rel) const;

  bool has_label(Slot v, const Name& label) const;
  bool has_type(Rel rel, const Name& type) const;
  Datum property(Slot v, const Name& name) const;
  Datum property(Rel rel, const Name& name) const;
  Vertex vertex(Slot v) const;
  Edge edge(Rel rel) const;
  EdgeId edge_id(Rel rel) const;
  Name name(std::string text) const;

  Rel rel(Slot source, Slot target, Row row) const {
    return directed_ || source <= target ? Rel{this, source, target, row}
                                         : Rel{this, target, source, row};
  }

  /// The stored arcs, which know nothing of edits. An undirected graph has all of them as out-arcs.
  const detail::Adjacency& arcs(bool out) const { return out ? out_ : in_; }
  /// Calls `visit(Arcs)` on runs of v's arcs until one returns true, and says whether one did. Some
  /// may be deleted, if the graph is edited.
  template <class Visit>
  bool any_run(Slot v, bool out, const Visit& visit) const {
    if (v < stored_slots_ && arcs(out).any_run(v, visit)) return true;
    const auto& made = created_arcs_.at(out);
    if (made.empty()) return false;
    for (auto arc = made.lower_bound({v, 0, 0}); arc != made.end() && (*arc)[0] == v; ++arc) {
      if (visit(detail::Arcs{&(*arc)[1], &(*arc)[2], 1})) return true;
    }
    return false;
  }
  /// The same for those that lead to `to`.
  void for_each_rel_between(Slot v, Slot to, bool out, storage::FunctionRef<void(Rel)> visit) const;
  std::vector<Rel> rels_at(Slot v) const;

  /// A superset of the vertices with the label, or with the property at one of the values.
  /// Ascending.
  void look_up(const SlotIndex::Subject& subject, std::span<const Datum> values,
               std::vector<Slot>& slots) const;

  // Edits. Without a key, a vertex gets a random one, and so does an edge that has a plain twin.
  Slot create_vertex(std::optional<Key> key, Labels labels, Properties properties);
  Rel create_edge(Slot source, Slot target, const std::string& type, std::optional<std::string> key,
                  Properties properties);
  void change(Slot v, storage::FunctionRef<void(Vertex&)> edit);
  void change(Rel rel, storage::FunctionRef<void(Properties&)> edit);
  void remove(Slot v);
  void remove(Rel rel);

  /// Takes in a transaction's edits, and gives it those made since. The second throws, before it
  /// gives any, where a deleted vertex still has an edge.
  void load(const detail::TransactionState& transaction);
  void store(detail::TransactionState& transaction);

 private:
  template <class Element>
  struct Edit {
    Element element;
    bool deleted = false;
  };

  bool has_among_edits(Slot v) const;
  const Vertex* edited(Slot v) const;
  const Edge* edited(Rel rel) const;
  Edit<Vertex>& edit(Slot v);
  Edit<Edge>& edit(Rel rel);
  Edge stored_edge(Rel rel) const;
  std::optional<Rel> find_edge(Slot source, Slot target, const std::string& type,
                               const std::string& key) const;
  void file_in(SlotIndex& index, const SlotIndex::Subject& subject, Slot v,
               const Vertex& vertex) const;
  void read_open_graph();

  std::shared_ptr<OpenGraph> open_;
  const storage::HybridGraph* stored_ = nullptr;
  const storage::Names* names_ = nullptr;
  detail::Adjacency out_;
  detail::Adjacency in_;
  bool directed_ = true;
  Slot stored_slots_ = 0;

  Slot created_slots_ = 0;
  Row created_rows_ = 0;
  std::unordered_map<Slot, Edit<Vertex>> vertices_;
  std::map<Rel, Edit<Edge>> edges_;
  std::map<Key, Slot> created_keys_;
  std::map<EdgeId, Rel> created_ids_;
  /// In, then out: a vertex, its neighbour and a row.
  std::array<std::set<std::array<std::uint32_t, 3>>, 2> created_arcs_;
  std::set<Slot> unstored_vertices_;
  std::set<Rel> unstored_edges_;
};

}  // namespace varve::query
