#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "varve/elements.h"
#include "varve/snapshot.h"

namespace varve {

namespace detail {
struct TransactionState;
}

struct CommitOptions {
  /// Empty means $VARVE_AUTHOR, else $USER.
  std::string author = {};
  /// Not before the parent's. Without it, a version on a dated history takes its parent's time, so
  /// that later data still fits, and any other takes the wall clock.
  std::optional<Timestamp> time = {};
};

/// Edits on top of a branch's head. It holds no lock, and nothing is stored before commit().
/// An edit that throws leaves the transaction as it was. Use it from one thread at a time.
class Transaction {
 public:
  Transaction(Transaction&& other) noexcept;
  Transaction& operator=(Transaction&& other) noexcept;
  ~Transaction();

  /// Creates the vertex if need be, adds the labels and sets the properties. An absent value
  /// removes its property.
  void add_vertex(const Key& key, const Labels& labels = {}, const Properties& properties = {});
  /// Creates the edge and its ends if need be, and sets the properties as add_vertex() does.
  void add_edge(const EdgeId& id, const Properties& properties = {});
  void add_edge(const Key& source, const Key& target, const Properties& properties = {});

  /// Each removal returns whether there was something to remove. A vertex takes its edges with it.
  bool remove_vertex(const Key& key);
  bool remove_edge(const EdgeId& id);
  bool remove_label(const Key& key, std::string_view label);

  /// Reads see this transaction's own edits.
  std::optional<Vertex> vertex(const Key& key) const;
  std::optional<Edge> edge(const EdgeId& id) const;

  /// Makes one version, atomically, and has it on disk before returning. Throws
  /// ErrorKind::conflict where the branch has moved since begin().
  Snapshot commit(std::string_view message, const CommitOptions& options = {}) &&;

 private:
  friend struct detail::TransactionState;
  explicit Transaction(std::unique_ptr<detail::TransactionState> state);
  detail::TransactionState& state() const;

  std::unique_ptr<detail::TransactionState> state_;
};

}  // namespace varve
