#include "storage/hybrid/change_cursor.h"

#include <algorithm>

#include "storage/history/net_change.h"
#include "storage/hybrid/switch_costs.h"

namespace varve::storage {

bool ChangeCursor::switch_to(const VersionRecord& target) {
  if (!graph_ || is_worn() ||
      cost_to_walk(*store_, version_, target) > target.size() + cost_to_rebuild(target)) {
    start_at(target);
    return false;
  }
  step_to(target);
  const std::size_t kept = lag_.removed.size() + lag_.added.size();
  const bool keeps = kept == lag_size_;
  lag_size_ += change_.removed.size() + change_.added.size();
  ++lag_steps_;
  if (keeps && lag_size_ <= cost_to_rebuild(target)) {
    lag_.removed.append(change_.removed);
    lag_.added.append(change_.added);
  } else {
    lag_ = {};
  }
  return true;
}

bool ChangeCursor::catch_up() {
  if (lag_size_ == 0) return true;
  if (lag_size_ != lag_.removed.size() + lag_.added.size() ||
      lag_size_ > cost_to_reopen(version_)) {
    start_at(VersionRecord(version_));
    return false;
  }
  if (lag_steps_ > 1) cancel(lag_.removed, lag_.added, graph_->records());
  graph_->change_edges(lag_.removed, lag_.added, default_entry_mode);
  lag_ = {};
  lag_size_ = lag_steps_ = 0;
  return true;
}

void ChangeCursor::start_at(const VersionRecord& target) {
  graph_.reset();
  change_ = lag_ = {};
  lag_size_ = lag_steps_ = 0;
  // A root that the deltas have half worn out would soon be left again.
  const bool reopens = 2 * cost_to_reopen(target) <= cost_to_rebuild(target);
  version_ = reopens ? store_->version(target.root_version) : target;
  graph_ = std::make_unique<HybridGraph>(own_root(*store_, version_));
  if (version_.number == target.number) return;
  step_to(target);
  graph_->change_edges(change_.removed, change_.added, default_entry_mode);
  if (!is_worn()) return;
  graph_.reset();
  graph_ = std::make_unique<HybridGraph>(own_root(*store_, target));
}

void ChangeCursor::step_to(const VersionRecord& target) {
  if (target.base == version_.number) {
    change_ = graph_->change_vertices(*store_->delta(target), false);
  } else if (version_.base == target.number) {
    change_ = graph_->change_vertices(*store_->delta(version_), true);
  } else {
    change_ =
        graph_->change_vertices(Delta(Delta::encode(net_change(*store_, version_, target))), false);
  }
  version_ = target;
}

bool ChangeCursor::is_worn() const {
  const std::size_t budget =
      cache_bytes_ != 0 ? cache_bytes_ : std::max(std::size_t{32} << 20, 16 * version_.size());
  return is_slow(*graph_, version_) ||
         graph_->memory_bytes() > std::min(budget, std::size_t{4} << 30);
}

}  // namespace varve::storage
