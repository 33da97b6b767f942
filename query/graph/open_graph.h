#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "storage/hybrid/change_cursor.h"
#include "storage/store.h"

namespace varve::query {

using storage::Slot;

/// Slots by a hash of one property's value, or by one label. It may also give slots that have since
/// lost it, so callers check each.
class SlotIndex {
 public:
  /// Of a label where `is_label`, and else of a property.
  struct Subject {
    bool is_label;
    std::string name;
    auto operator<=>(const Subject&) const = default;
  };

  SlotIndex(const storage::HybridGraph& graph, const storage::Names& names, const Subject& subject);

  /// The hash under which a record is filed, if any. That of a label is 0.
  static std::optional<std::uint32_t> hash_in(std::string_view record, bool is_label,
                                              storage::Symbol symbol);

  void add(std::uint32_t hash, Slot slot) { later_[hash].push_back(slot); }
  /// Appends, in no order and perhaps with repeats. Returns whether they are ascending and
  /// distinct.
  bool find(std::uint32_t hash, std::vector<Slot>& slots) const;

 private:
  storage::BigVector<std::uint64_t> entries_;
  std::unordered_map<std::uint32_t, std::vector<Slot>> later_;
};

/// One version in memory, with the indexes that queries have built on it. It moves to other
/// versions at the cost of their change.
class OpenGraph {
 public:
  explicit OpenGraph(std::shared_ptr<const storage::Store> store)
      : store_(std::move(store)), cursor_(store_, 0) {}

  /// Version 0 is the empty graph. After a failure it is of no further use.
  void move_to(const storage::VersionRecord& version);

  const std::shared_ptr<const storage::Store>& store() const { return store_; }
  const storage::VersionRecord& version() const { return version_; }
  const storage::HybridGraph& graph() const {
    return version_.number == 0 ? *empty_ : cursor_.graph();
  }
  const std::shared_ptr<const storage::Names>& names() const { return names_; }
  bool is_sound() const { return names_ != nullptr; }

  /// Builds it on first use, and has `fill` add to it then. Thread-safe.
  const SlotIndex& index(const SlotIndex::Subject& subject,
                         storage::FunctionRef<void(SlotIndex&)> fill);
  std::map<SlotIndex::Subject, SlotIndex>& indexes() { return indexes_; }

 private:
  void update_indexes(const storage::Names& names);

  std::shared_ptr<const storage::Store> store_;
  storage::ChangeCursor cursor_;
  std::optional<storage::HybridGraph> empty_;
  storage::VersionRecord version_;
  std::shared_ptr<const storage::Names> names_;
  std::mutex index_mutex_;
  std::map<SlotIndex::Subject, SlotIndex> indexes_;
  std::size_t index_changes_ = 0;
};

/// Keeps the graphs of the latest queries open. Thread-safe.
class GraphPool : public std::enable_shared_from_this<GraphPool> {
 public:
  /// The graph is the caller's alone, until it lets go.
  std::shared_ptr<OpenGraph> lease(const std::shared_ptr<const storage::Store>& store,
                                   const storage::VersionRecord& version);
  void clear();

 private:
  std::unique_ptr<OpenGraph> take_idle(const storage::Store& store,
                                       const storage::VersionRecord& version);

  std::mutex mutex_;
  std::vector<std::unique_ptr<OpenGraph>> idle_;  ///< Oldest first.
};

}  // namespace varve::query
