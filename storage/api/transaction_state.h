#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "storage/api/snapshot_state.h"
#include "storage/folder.h"
#include "varve/transaction.h"

namespace varve::detail {

struct TransactionState {
  /// An element in the base and now, where it exists.
  template <class Element>
  struct Edit {
    std::optional<Element> before;
    std::optional<Element> after;
  };

  std::shared_ptr<const storage::Folder> folder;
  std::string branch;
  Snapshot base;
  std::map<Key, Edit<Vertex>> vertices = {};
  std::map<EdgeId, Edit<Edge>> edges = {};
  /// The edited edges by target, for when that vertex is removed.
  std::multimap<Key, Edit<Edge>*> edges_by_target = {};

  /// What the last query in it left for the next. Any other edit drops that.
  std::shared_ptr<void> query_state = {};

  static TransactionState& of(Transaction& transaction) { return transaction.state(); }
  /// An empty `branch` means the current one.
  static Transaction begin(const std::shared_ptr<const storage::Folder>& folder,
                           std::string_view branch);

  bool has_changes() const;
  Edit<Vertex>& edit(const Key& key);
  Edit<Edge>& edit(const EdgeId& id);
  /// With the ends of an undirected edge in key order.
  EdgeId canonical(EdgeId id) const;
};

}  // namespace varve::detail
